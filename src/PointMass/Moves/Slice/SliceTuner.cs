namespace PointMass.Moves;

/// <summary>Tunes the width from which a slice steps out.</summary>
internal sealed class SliceTuner(MoveSpec spec, SliceMove slice) : TunedMove<double>(spec)
{
    // The mean jump is about a third of a good width.
    private const double WidthInJumps = 3;

    public override IMove Move => slice;

    /// <summary>The width.</summary>
    public override double Tuning
    {
        get => slice.Width;
        set => slice.Width = value;
    }

    public override MoveSummary Describe() => new(Spec.Family, Spec.Targets[0]);

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain) =>
        slice.Width *= Math.Exp(gain * Math.Clamp((WidthInJumps * slice.LastJump / slice.Width) - 1, -1, 2));
}
