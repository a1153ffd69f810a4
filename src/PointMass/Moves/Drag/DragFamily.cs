using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>Moves each group of parameters together, with the states that they act on dragged along.</summary>
internal sealed class DragFamily(ModelStructure structure) : IMoveFamily
{
    public string Name => "drag";

    public Mechanism? Mechanism => Switches.Mechanism.Drag;

    public string? Obstacle => Groups.Any() ? null : "no parameter has states or other parameters to move with";

    private IEnumerable<ParameterGroup> Groups => structure.Groups.Where(group => group.Drags || group.Size > 1);

    public string? MovesOf(UnknownArray array) => structure.GroupOf(array) is { Touches.Count: > 0 } ? Name : null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
        Groups.Select(group => new MoveOffer(SpecOf(group)));

    public MoveSpec SpecOf(ParameterGroup group) =>
        new MoveSpec(Name, structure.MembersOf(group).Select(structure.NameOf)).With("drags", group.Drags);

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new DragTuner(spec, structure, structure.GroupNamed(spec.Targets, spec.Flag("drags")), context.Threads);
}
