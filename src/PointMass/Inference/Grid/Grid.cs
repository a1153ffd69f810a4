using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>A layer, and how a move lays a lattice on it and filters that.</summary>
internal sealed record Grid(Layer Layer, ILatticePlacement Placement, int Cells, Precision Precision, int Segments = 1)
{
    /// <summary>
    /// Cells that just resolve a random walk number about the root of 14 times the lag at which it forgets. Segments overlap by
    /// twice that lag.
    /// </summary>
    public static int OverlapFor(int cells) => cells * cells / 7;
}
