using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>Moves each group of parameters with each layer that it acts on summed out.</summary>
internal sealed class CollapsedFamily(ModelStructure structure) : IMoveFamily
{
    // Lattices of any size give much the same marginal density, so the moves that differ only in size share a fit to it.
    private readonly Dictionary<(GridLayer, ParameterGroup), RatioFit> fits = [];

    public string Name => "collapsed";

    public Mechanism? Mechanism => Switches.Mechanism.Collapsed;

    public string? Obstacle =>
        structure.Arrays.Any(array => MovesOf(array) is not null) ? null : "no parameter acts on states that a grid can take";

    public string? MovesOf(UnknownArray array)
    {
        bool isSummedOut = array.HasUsefulGrid && structure.Groups.Any(group => group.Touches.Contains(array));
        bool isProposed = structure.GroupOf(array)?.Touches.Any(touched => touched.HasUsefulGrid) == true;
        return isSummedOut || isProposed ? Name : null;
    }

    public IMoveFamily ForOneChain() => new CollapsedFamily(structure);

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
        from needs in GridNeeds.OfLayers(structure, request, context.Approximation!)
        where !needs.NeedsOnlySafeguards
        from cells in needs.CellsToTry
        from parameters in needs.Groups
        select new MoveOffer(SpecOf(needs.WithCells(cells), parameters)) { Order = needs.Number };

    public MoveSpec SpecOf(GridOptions grid, ParameterGroup group) =>
        grid.ToSpec(Name, structure.MembersOf(group).Select(structure.NameOf)).With("drags", group.Drags);

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var (layer, group) = (GridOptions.LayerOf(spec, structure), structure.GroupNamed(spec.Targets[1..], spec.Flag("drags")));
        fits.TryAdd((layer, group), new RatioFit(new ParameterBlock(structure.JointParameters, group.First, group.Size)));
        return new CollapsedTuner(spec, structure, group, fits[(layer, group)], context.Threads);
    }
}
