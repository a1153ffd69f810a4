using PointMass.Compilation;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// One step of NUTS on real unknowns and on counts that are far from their bounds. Each count first gets a fraction, from a law
/// close to the relaxed density within its cell. NUTS is reversible for the relaxed density, so it serves as a proposal: after
/// rounding, one correction by the ratio of the exact density (times that of the fractions) to the relaxed one makes it exact.
/// </summary>
internal sealed class NutsMove : IMove
{
    // Beyond this gradient, the law of a fraction would only pile up at the end of its cell.
    private const double SteepestTilt = 8;

    private readonly SmoothTarget target;
    private readonly NoUTurnSampler sampler;
    private readonly LogFullConditional? exact;
    private readonly int[] counts;
    private readonly double[] old, point, gradient, fractions;

    /// <param name="model">The posterior itself.</param>
    /// <param name="target">The same in coordinates, with its counts relaxed.</param>
    /// <param name="metric">In those coordinates.</param>
    public NutsMove(CompiledGraph model, SmoothTarget target, Metric metric)
    {
        int size = target.Slots.Length;
        (this.target, Metric, sampler) = (target, metric, new NoUTurnSampler(target, size));
        counts = [.. Enumerable.Range(0, size).Where(i => model.Graph.UnknownAt(target.Slots[i])!.IsInteger)];
        exact = counts.Length == 0 ? null : new LogFullConditional(model, target.Slots);
        (old, point, gradient, fractions) = (new double[size], new double[size], new double[size], new double[size]);
    }

    public SmoothTarget Target => target;

    public Metric Metric { get; }

    public int RelaxedCounts => counts.Length;

    public double StepSize { get; set; } = 0.25;

    public int DeepestTree { get; set; } = NoUTurnSampler.DeepestTree;

    /// <summary>What warm-up has seen, from which the work is counted.</summary>
    public double TypicalLeapfrogs { get; set; } = 15;

    /// <inheritdoc cref="NoUTurnSampler.Leapfrogs"/>
    public int Leapfrogs => sampler.Leapfrogs;

    /// <inheritdoc cref="NoUTurnSampler.Acceptance"/>
    public double Acceptance => sampler.Acceptance;

    /// <summary>Whether the last step failed the correction for rounding.</summary>
    public bool FailedCorrection { get; private set; }

    public double Work => (TypicalLeapfrogs + (exact is null ? 2 : 7)) * (target.Work + Metric.Work + (5 * point.Length) + 150);

    public AcceptanceCounts Step(ChainState state)
    {
        var (values, random, slots) = (state.Values, state.Random, target.Slots);
        for (int i = 0; i < slots.Length; i++)
        {
            old[i] = values[slots[i]];
        }

        double oldRatio = exact is null ? 0 : AddFractions(values, random) - target.Density.Evaluate(values, gradient);
        target.Enter(values, point);

        // Steps of varied size do not resonate, and the smaller ones get into the neck of a funnel.
        double stepSize = StepSize * (random.Uniform() < 0.05 ? 0.4 : 0.85 + (0.3 * random.Uniform()));
        bool moved = sampler.Step(point, Metric, stepSize, DeepestTree, random);
        FailedCorrection = !double.IsFinite(oldRatio);
        if (moved)
        {
            target.MoveTo(point);
        }

        if (moved && exact is not null)
        {
            double relaxed = target.Density.Evaluate(values, gradient);
            FailedCorrection |= !random.Accepts(RemoveFractions(values) - relaxed - oldRatio);
        }

        for (int i = 0; i < slots.Length && (!moved || FailedCorrection); i++)
        {
            values[slots[i]] = old[i];
        }

        target.Density.Settle(values);
        return AcceptanceCounts.Of(moved && !FailedCorrection);
    }

    /// <summary>Never 0, so that the formulas need no special case.</summary>
    private static double Tilt(double derivative) =>
        Math.Abs(derivative) > 1e-4 ? Math.Clamp(derivative, -SteepestTilt, SteepestTilt) : 1e-4;

    /// <summary>Returns the log density of the values and of the fractions drawn.</summary>
    private double AddFractions(double[] values, RandomStream random)
    {
        target.Density.Evaluate(values, gradient);
        double logDensity = exact!.Total(values);
        foreach (int i in counts)
        {
            double tilt = Tilt(gradient[i]);
            fractions[i] = (Math.Log(1 + (random.Uniform() * (Math.Exp(tilt) - 1))) / tilt) - 0.5;
            values[target.Slots[i]] += fractions[i];
        }

        return logDensity + LogDensityOfFractions();
    }

    /// <summary>Rounds the counts, and returns the log density of the values and of the fractions taken off.</summary>
    private double RemoveFractions(double[] values)
    {
        foreach (int i in counts)
        {
            // Adding zero turns a negative zero into a plain one.
            ref double value = ref values[target.Slots[i]];
            (fractions[i], value) = (value - Math.Round(value), Math.Round(value) + 0.0);
        }

        target.Density.Evaluate(values, gradient);
        return exact!.Total(values) + LogDensityOfFractions();
    }

    /// <summary>Each is exponential on its cell, tilted by the gradient at the whole numbers.</summary>
    private double LogDensityOfFractions()
    {
        double sum = 0;
        foreach (int i in counts)
        {
            double tilt = Tilt(gradient[i]);
            sum += (tilt * (fractions[i] + 0.5)) + Math.Log(tilt / (Math.Exp(tilt) - 1));
        }

        return sum;
    }
}
