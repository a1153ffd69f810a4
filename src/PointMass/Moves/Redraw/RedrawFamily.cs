using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>The move of the states of rows that are tied by totals.</summary>
internal sealed class RedrawFamily(ModelStructure structure) : IMoveFamily
{
    public string Name => "tied rows";

    public Mechanism? Mechanism => Switches.Mechanism.Untying;

    public string? Obstacle => structure.Graph.Nodes.Ties is null ? "no rows of summed states are tied by a total" : null;

    public bool IsReversible => true;

    private IEnumerable<string> SummedNames => structure.Graph.Rewriting.States!.Arrays.Select(array => array.Name);

    /// <summary>Its states are summed out, so they are no array of the chain.</summary>
    public string? MovesOf(UnknownArray array) => null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) => context.Ties is null ? [] :
        [new(new MoveSpec(Name, SummedNames)) { Local = LocalGroup.Integers }];

    public TunedMove Build(MoveSpec spec, ChainContext context) => new RedrawTuner(spec, structure.Model, context);
}
