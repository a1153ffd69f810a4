using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// A normal likelihood of the standard scores of some effects, at one value of their scale. It is flat but in a few directions,
/// such as the smooth waves of a series that is seen only through sums.
/// </summary>
/// <param name="Scale">That value.</param>
/// <param name="Power">
/// The effects' sd is in proportion to the scale to this power: 1 for an sd, and -1/2 for a precision.
/// </param>
/// <param name="Directions">Orthonormal.</param>
/// <param name="Curvatures">Of the log likelihood along each.</param>
/// <param name="Slopes">Its gradient along each, where the scores are 0.</param>
internal sealed record EffectLikelihood(double Scale, double Power, double[][] Directions, double[] Curvatures, double[] Slopes)
{
    private const int MostDirections = 64;

    // A direction in which the data say less than this share of what the prior says is as well left non-centred.
    private const double LeastCurvature = 0.05;

    /// <summary>The data say nothing.</summary>
    public static EffectLikelihood Flat { get; } = new(1, 0, [], [], []);

    /// <summary>Rough processor cycles for <see cref="Carry"/>.</summary>
    public double Work => Directions.Sum(direction => 60 + (0.8 * direction.Length));

    /// <summary>Fits one at a chain's values, which it overwrites.</summary>
    /// <param name="target">The scale, which is positive, and then its effects in the non-centred form.</param>
    /// <param name="values">By slot.</param>
    public static EffectLikelihood Fit(SmoothTarget target, double[] values)
    {
        var (point, scale) = (new double[target.Dimension], values[target.Slots[0]]);
        target.Enter(values, point);
        var (density, scores, gradient) = (new ScoresAlone(target, point[0]), point[1..], new double[point.Length - 1]);
        double power = PowerOf(target, values, point[0]), logDensity = density.Evaluate(scores, gradient);
        int steps = Math.Min(MostDirections, scores.Length);
        if (!double.IsFinite(power + logDensity)
            || CurvatureProbe.Spectrum(density, scores, [.. scores.Select(_ => 1.0)], steps) is not var (curvatures, directions))
        {
            return Flat;
        }

        // The prior adds 1 to each curvature.
        int[] kept = [.. Enumerable.Range(0, steps).Where(k => curvatures[k] > 1 + LeastCurvature)];
        return new(
            scale, power, Array.ConvertAll(kept, k => directions[k]), Array.ConvertAll(kept, k => curvatures[k] - 1),
            Array.ConvertAll(kept, k => Spans.Dot(directions[k], gradient) + (curvatures[k] * Spans.Dot(directions[k], scores))));
    }

    /// <summary>
    /// Moves the scores to the same place in their approximate posterior at another scale. The way back undoes it. Returns the
    /// log Jacobian.
    /// </summary>
    public double Carry(Span<double> scores, double from, double to)
    {
        double before = Math.Pow(from / Scale, Power), after = Math.Pow(to / Scale, Power), logJacobian = 0;
        for (int k = 0; k < Directions.Length; k++)
        {
            double precision = 1 + (before * before * Curvatures[k]), newPrecision = 1 + (after * after * Curvatures[k]);
            double old = Spans.Dot(Directions[k], scores), stretch = Math.Sqrt(precision / newPrecision);
            double moved = (after * Slopes[k] / newPrecision) + (stretch * (old - (before * Slopes[k] / precision)));
            Spans.AddScaled(scores, moved - old, Directions[k]);
            logJacobian += Math.Log(stretch);
        }

        return logJacobian;
    }

    /// <summary>From how far the last effect moves for a small score, at two scales.</summary>
    private static double PowerOf(SmoothTarget target, double[] values, double freeScale)
    {
        (double LogScale, double LogSd) At(double free)
        {
            double[] point = [free, .. new double[target.Dimension - 1]];
            target.MoveTo(point);
            double centre = values[target.Slots[^1]];
            point[^1] = 1e-3;
            target.MoveTo(point);
            return (Math.Log(values[target.Slots[0]]), Math.Log(Math.Abs(values[target.Slots[^1]] - centre)));
        }

        var (low, high) = (At(freeScale - 0.1), At(freeScale + 0.1));
        return (high.LogSd - low.LogSd) / (high.LogScale - low.LogScale);
    }

    private sealed class ScoresAlone(SmoothTarget target, double freeScale) : ISmoothDensity
    {
        public double Evaluate(double[] point, double[] gradient)
        {
            var whole = new double[target.Dimension];
            double logDensity = target.Evaluate([freeScale, .. point], whole);
            whole.AsSpan(1).CopyTo(gradient);
            return logDensity;
        }
    }
}
