using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>Tunes a drag move's walk, and keeps its slopes fitted.</summary>
internal sealed class DragTuner : TunedMove<WalkTuning>
{
    private readonly ModelStructure structure;
    private readonly ParameterGroup group;
    private readonly ParameterBlock block;
    private readonly Drag drag;
    private readonly WalkTuner walk;

    public DragTuner(MoveSpec spec, ModelStructure structure, ParameterGroup group, int threads)
        : base(spec)
    {
        (this.structure, this.group, drag) = (structure, group, Drag.Of(structure, group, layer: null));
        block = new ParameterBlock(structure.JointParameters, group.First, group.Size);
        Move = new DragMove(structure.Model, block, drag, threads);
        walk = new WalkTuner(Move.Walk);
    }

    public override DragMove Move { get; }

    public override WalkTuning Tuning
    {
        get => walk.Tuning;
        set => walk.Tuning = value;
    }

    public override void Learn(PosteriorApproximation learned)
    {
        block.Fit(learned, structure);
        drag.Fit(learned, scalesCells: false);
        if (structure.FreeEffects.Length > 0 && structure.Switches.Uses(Switches.Mechanism.StretchedEffects))
        {
            Move.Stretch.Fit(learned, structure, drag);
        }
    }

    public override MoveReport EndWindow(Window window)
    {
        walk.EndWindow();
        return new();
    }

    public override MoveSummary Describe() => new(
        drag.Slots.Length > 0 ? "drag" : "joint",
        string.Join(", ", structure.VariablesOf(structure.MembersOf(group))),
        walk.Settings + (Move.Stretch.Count > 0 ? Invariant($"; stretches {Move.Stretch.Count} effects") : ""));

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain) => walk.Adapt(gain);
}
