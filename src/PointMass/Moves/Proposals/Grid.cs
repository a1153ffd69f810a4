using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>A layer, and how a move lays a lattice on it and filters that.</summary>
internal sealed record Grid(Layer Layer, ILatticePlacement Placement, int Cells, Precision Precision, int Segments = 1)
{
    public ITrellis NewTrellis(CompiledGraph model) =>
        Segments > 1 ? new SegmentTrellis(model, Layer, Cells, Segments) : new Trellis(model, Layer, Cells, Precision);

    /// <summary>As <see cref="ILatticePlacement.Place"/>, with the cuts at random, so that no state is always held.</summary>
    public void Place(Lattice lattice, double[] values, double[]? offsets, double latticeScale, RandomStream random)
    {
        Placement.Place(lattice, values, offsets, latticeScale, random);
        lattice.Cut = random.Uniform();
    }
}
