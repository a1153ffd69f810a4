using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>Moves each group of parameters with each layer that it acts on summed out.</summary>
internal sealed class CollapsedFamily(ModelStructure structure) : IMoveFamily
{
    public string Name => "collapsed";

    public string? MovesOf(UnknownArray array)
    {
        bool isSummedOut = array.HasUsefulGrid && structure.Groups.Any(group => group.Touches.Contains(array));
        bool isProposed = structure.GroupOf(array)?.Touches.Any(touched => touched.HasUsefulGrid) == true;
        return isSummedOut || isProposed ? Name : null;
    }

    public IEnumerable<MoveOffer> Candidates(ChainContext context) =>
        from needs in GridNeeds.OfLayers(context)
        where !needs.IsLeftToNormalApproximation
        from cells in needs.CellsToTry
        from parameters in needs.Groups
        select new MoveOffer(SpecOf(needs.WithCells(cells), parameters)) { Order = needs.Number };

    public MoveSpec SpecOf(GridOptions grid, ParameterGroup group) =>
        grid.ToSpec(Name, structure.MembersOf(group).Select(structure.NameOf)).With("drags", group.Drags);

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var (grid, group) = (GridOptions.Read(spec, structure), structure.GroupNamed(spec.Targets[1..], spec.Flag("drags")));
        var block = LearnedProposals.Block(context, group);
        var move = new CollapsedMove(
            structure.Model,
            block,
            LearnedProposals.Drag(context, group, grid.Layer),
            grid.PlacedBy(LearnedProposals.Cells(context, grid.Layer, dragged: true)),
            context.Threads);

        // Lattices of any size give much the same marginal density.
        move.Walk.Close = !structure.Switches.Uses(Mechanism.RatioFit) ? null : context.Shared($"close fit {spec.WithoutSizes}", () => new RatioFit(block));
        return new CollapsedTuner(spec, grid, structure.VariablesOf(structure.MembersOf(group)), move);
    }
}
