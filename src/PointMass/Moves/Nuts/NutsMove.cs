namespace PointMass.Moves;

/// <summary>
/// One step of NUTS on real unknowns and on counts that are far from their bounds. Each count first gets a fraction. NUTS is
/// reversible for the relaxed density, so it serves as a proposal: after rounding, one correction by the ratio of the exact
/// density to the relaxed one makes it exact.
/// </summary>
/// <param name="target">The posterior in coordinates, with its counts relaxed.</param>
/// <param name="rounding">For those counts; null if there are none.</param>
/// <param name="metric">In those coordinates.</param>
internal sealed class NutsMove(SmoothTarget target, Dequantisation? rounding, Metric metric) : IMove
{
    private readonly NoUTurnSampler sampler = new(target, metric, target.Walls);
    private readonly double[] old = new double[target.Slots.Length], point = new double[target.Dimension];

    public SmoothTarget Target => target;

    public Metric Metric => metric;

    public int RelaxedCounts => rounding?.Count ?? 0;

    public double StepSize { get; set; } = 0.25;

    public int DeepestTree { get; set; } = NoUTurnSampler.DeepestTree;

    /// <summary>What warm-up has seen, from which the work is counted.</summary>
    public double TypicalLeapfrogs { get; set; } = 15;

    /// <inheritdoc cref="NoUTurnSampler.Leapfrogs"/>
    public int Leapfrogs => sampler.Leapfrogs;

    /// <inheritdoc cref="NoUTurnSampler.Acceptance"/>
    public double Acceptance => sampler.Acceptance;

    /// <inheritdoc cref="NoUTurnSampler.LeftSupport"/>
    public bool LeftSupport => sampler.LeftSupport;

    /// <summary>Whether the last step failed the correction for rounding.</summary>
    public bool FailedCorrection { get; private set; }

    public double Work =>
        ((TypicalLeapfrogs + 2) * (target.Work + metric.Work + (5 * point.Length) + 150)) + (rounding?.Work ?? 0);

    public AcceptanceCounts Step(ChainState state)
    {
        var (values, random, slots) = (state.Values, state.Random, target.Slots);
        for (int i = 0; i < slots.Length; i++)
        {
            old[i] = values[slots[i]];
        }

        double oldRatio = rounding?.AddFractions(values, random) ?? 0;
        target.Enter(values, point);

        // Steps of varied size do not resonate.
        bool moved = sampler.Step(point, StepSize * (0.85 + (0.3 * random.Uniform())), DeepestTree, random);
        FailedCorrection = !double.IsFinite(oldRatio);
        if (moved)
        {
            target.MoveTo(point);
            target.Density.Settle(values);
            FailedCorrection |= rounding is not null && !random.Accepts(rounding.RemoveFractions(values) - oldRatio);
        }

        if (moved && !FailedCorrection)
        {
            return AcceptanceCounts.Of(true);
        }

        for (int i = 0; i < slots.Length; i++)
        {
            values[slots[i]] = old[i];
        }

        target.Density.Settle(values);
        return AcceptanceCounts.Of(false);
    }
}
