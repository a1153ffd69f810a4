using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Initialisation;

/// <summary>
/// Looks for a better path in windows centred on the current one, so that a series can also move as a whole. Centring is not
/// reversible: this is a search for starting values, and never runs once draws count.
/// </summary>
internal sealed class PathSearch : ILatticePlacement
{
    private readonly GridLayer layer;
    private readonly PathMove move;
    private double spacing;

    public PathSearch(CompiledGraph model, GridLayer layer, int cells, Precision precision)
    {
        this.layer = layer;
        move = new PathMove(model, layer.Categories > 0
            ? new(layer.Layer, new CategoryPlacement(layer.Sites), layer.Categories, precision)
            : new(layer.Layer, this, cells, precision));
    }

    public void Step(ChainState state, double width)
    {
        spacing = width;
        move.Step(state);
        state.Work += move.Work;
    }

    void ILatticePlacement.Place(Lattice lattice, double[] values, double[]? offsets, double latticeScale, RandomStream random)
    {
        double step = spacing * (0.7 + (0.6 * random.Uniform())) / lattice.CellCount;
        step = layer.Array.IsInteger ? Math.Max(1, Math.Round(step)) : step;
        for (int site = 0; site < layer.Sites.Length; site++)
        {
            lattice.Place(site, values[layer.Sites[site].Slot], lattice.CellCount / 2, step);
        }
    }
}
