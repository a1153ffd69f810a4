using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>Moves each group of parameters together, with the states that they act on dragged along.</summary>
internal sealed class DragFamily(ModelStructure structure) : IMoveFamily
{
    public string Name => "drag";

    public string? MovesOf(UnknownArray array) => structure.GroupOf(array) is { Touches.Count: > 0 } ? Name : null;

    public IEnumerable<MoveOffer> Candidates(ChainContext context) => structure.Groups
        .Where(group => context.WantsLearnedMoves && (group.Drags || group.Size > 1))
        .Select(group => new MoveOffer(SpecOf(group)));

    public MoveSpec SpecOf(ParameterGroup group) =>
        new MoveSpec(Name, structure.MembersOf(group).Select(structure.NameOf)).With("drags", group.Drags);

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var group = structure.GroupNamed(spec.Targets, spec.Flag("drags"));
        var (block, drag) = (LearnedProposals.Block(context, group), LearnedProposals.Drag(context, group, layer: null));
        return new Tuner(
            spec, structure.VariablesOf(structure.MembersOf(group)), new(structure.Model, block, drag, context.Threads));
    }

    private sealed class Tuner(MoveSpec spec, string[] parameters, DragMove move) : WalkTuner(spec, move.Walk)
    {
        public override IMove Move => move;

        public override MoveSummary Describe() =>
            new(Spec.Flag("drags") ? "drag" : "joint", string.Join(", ", parameters), WalkSettings);
    }
}
