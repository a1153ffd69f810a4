using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>A point, with the log density and its gradient there.</summary>
internal sealed record EvaluatedPoint(double[] Point, double LogDensity, double[] Gradient);

/// <summary>Scores coordinates by how hard NUTS will find the posterior in them. Lower is better.</summary>
internal static class NormalMisfit
{
    // How much linear dependence counts beside curvature. A metric can undo all of it only in a small space.
    private const double DependencePowerIfSmall = 0.3, DependencePowerIfLarge = 1;

    public static double Of(EvaluatedPoint[] draws)
    {
        int size = draws[0].Point.Length;
        double power = size <= MetricEstimator.LargestSubspace ? DependencePowerIfSmall : DependencePowerIfLarge;
        return (1 + Bending(draws)) * Math.Pow(MetricEstimator.DiagonalMisfit(draws), power);
    }

    /// <summary>
    /// The mean error of the trapezoid rule for the change in log density between two draws. It is zero for any normal law,
    /// however correlated, and large for a funnel or a curved ridge.
    /// </summary>
    private static double Bending(EvaluatedPoint[] draws)
    {
        var (sum, chord) = (0.0, new double[draws[0].Point.Length]);
        for (int i = 0; i < draws.Length; i++)
        {
            foreach (var other in draws.AsSpan(0, i))
            {
                draws[i].Point.CopyTo(chord, 0);
                Spans.AddScaled(chord, -1, other.Point);
                double predicted = (Spans.Dot(chord, draws[i].Gradient) + Spans.Dot(chord, other.Gradient)) / 2;
                sum += Math.Abs(draws[i].LogDensity - other.LogDensity - predicted);
            }
        }

        return 2 * sum / (draws.Length * (draws.Length - 1));
    }
}
