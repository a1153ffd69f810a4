namespace PointMass.Moves;

/// <summary>Watches whether a path move's tables are precise enough.</summary>
internal sealed class PathTuner(MoveSpec spec, string name, GridOptions grid, PathMove path) : TunedMove(spec)
{
    private AcceptanceCounts corrections;

    public override IMove Move => path;

    public override void EndWindow(WarmupFindings findings)
    {
        grid.JudgePrecision(corrections, findings);
        corrections = default;
    }

    public override MoveSummary Describe() => new(name, Spec.Targets[0], grid.Describe(path.UsesSinglePrecision));

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain) => corrections += last;
}
