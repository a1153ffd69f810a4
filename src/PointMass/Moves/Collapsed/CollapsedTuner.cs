namespace PointMass.Moves;

/// <summary>Tunes a collapsed move's walk, and watches whether its tables are precise enough.</summary>
internal sealed class CollapsedTuner(MoveSpec spec, GridOptions grid, string[] parameters, CollapsedMove move)
    : WalkTuner(spec, move.Walk)
{
    private AcceptanceCounts corrections;

    public override IMove Move => move;

    public override void EndWindow(WarmupFindings findings)
    {
        grid.JudgePrecision(corrections, findings);
        corrections = default;
        base.EndWindow(findings);
    }

    public override MoveSummary Describe() => new(
        Spec.Family,
        $"{string.Join(", ", parameters)} with {Spec.Targets[0]}",
        $"{grid.Describe(move.UsesSinglePrecision)}, {WalkSettings}");

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        corrections += AcceptanceCounts.Of(move.PassedCorrection);
        base.Adapt(state, last, gain);
    }
}
