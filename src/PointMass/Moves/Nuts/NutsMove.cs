using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// One step of NUTS on real unknowns and on counts that are far from their bounds. Each count first gets a fraction. NUTS is
/// reversible for the relaxed density, so it serves as a proposal: after rounding, one correction by the ratio of the exact
/// density to the relaxed one makes it exact. Where that ratio varies much, it is instead a part of the weights of evenly spaced
/// points of the trajectory. Any of those would have picked out the same ones, so that is exact too.
/// </summary>
/// <param name="target">The posterior in coordinates, with its counts relaxed.</param>
/// <param name="rounding">For those counts; null if there are none.</param>
/// <param name="metric">In those coordinates.</param>
/// <param name="isNearlyNormal">See <see cref="NoUTurnSampler.IsNearlyNormal"/>.</param>
internal sealed class NutsMove(SmoothTarget target, Dequantisation? rounding, Metric metric, bool isNearlyNormal = false)
    : IMove, ICorrection
{
    private readonly NoUTurnSampler sampler = new(target, metric, target.Walls) { IsNearlyNormal = isNearlyNormal };
    private readonly double[] old = new double[target.Slots.Length], point = new double[target.Dimension];
    private double[] values = [];
    private double oldRatio;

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

    /// <summary>The points of a trajectory that are rounded and weighed. At 1, only the one that NUTS draws is.</summary>
    public int Tries { get; set; } = 1;

    public double Work => ((TypicalLeapfrogs + 2) * (target.Work + metric.Work + (5 * point.Length) + 150))
        + ((1 + (Tries > 1 ? TypicalLeapfrogs / Stride : 1)) * (rounding?.Work ?? 0) / 2);

    public int Stride => (int)Math.Max(1, Math.Round(TypicalLeapfrogs / Tries));

    public AcceptanceCounts Step(ChainState state)
    {
        var (random, slots, weighsAll) = (state.Random, target.Slots, rounding is not null && Tries > 1);
        values = state.Values;
        for (int i = 0; i < slots.Length; i++)
        {
            old[i] = values[slots[i]];
        }

        oldRatio = rounding?.AddFractions(values, random) ?? 0;
        target.Enter(values, point);

        // Steps of varied size do not resonate.
        double step = StepSize * (0.85 + (0.3 * random.Uniform()));
        bool moved = sampler.Step(point, step, DeepestTree, random, weighsAll ? this : null);
        FailedCorrection = !double.IsFinite(oldRatio) || (weighsAll && !moved);
        if (moved)
        {
            double logRatio = At(point);
            FailedCorrection |= rounding is not null && !weighsAll && !random.Accepts(logRatio);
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

    /// <summary>It leaves the chain's values at the point, with the counts rounded.</summary>
    public double At(double[] position)
    {
        target.MoveTo(position);
        target.Density.Settle(values);
        return rounding is null ? 0 : Arithmetic.Possible(rounding.RemoveFractions(values) - oldRatio);
    }
}
