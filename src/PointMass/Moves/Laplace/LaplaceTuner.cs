namespace PointMass.Moves;

/// <summary>Tunes the Laplace block update, and reports how well its approximation fits.</summary>
internal sealed class LaplaceTuner(MoveSpec spec, LaplaceMove move, bool hasSeveralLayers) : WalkTuner(spec, move.Walk)
{
    private const double WantedAcceptance = 0.4, LeastGain = 0.15;

    // With less noise than the first the states barely move. With more than the second they are all but drawn afresh.
    private const double UselessNoise = 0.1, NearlyIndependentNoise = 0.9;

    private AcceptanceCounts refreshes;

    public override IMove Move => move;

    public override double[] Tuning
    {
        get => [.. base.Tuning, move.Noise];
        set => (base.Tuning, move.Noise) = (value[..^1], value[^1]);
    }

    /// <summary>The grid does worse on several layers, so there a lower rate is enough to leave it out.</summary>
    private double ConvincingAcceptance => hasSeveralLayers ? 0.45 : 0.7;

    public override void EndWindow(WarmupFindings findings)
    {
        findings.IsNearlyNormal = move.Noise > NearlyIndependentNoise && refreshes.Rate > ConvincingAcceptance;
        if (move.Noise < UselessNoise)
        {
            findings.Retired.Add(Spec.Family);
        }

        refreshes = default;
        base.EndWindow(findings);
    }

    public override MoveSummary Describe() =>
        new(Spec.Family, string.Join(", ", Spec.Targets), Invariant($"noise {move.Noise:G2}, {WalkSettings}"));

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        refreshes += AcceptanceCounts.Of(move.Refreshed);
        move.Noise =
            Math.Min(1, move.Noise * Math.Exp(Math.Max(gain, LeastGain) * ((move.Refreshed ? 1 : 0) - WantedAcceptance)));
        base.Adapt(state, last, gain);
    }
}
