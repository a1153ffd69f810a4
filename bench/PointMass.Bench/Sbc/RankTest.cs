using MathNet.Numerics.Distributions;

namespace PointMass.Bench.Sbc;

/// <summary>A test that one quantity's ranks are uniform, as they are when the draws come from the posterior.</summary>
internal sealed record RankTest(string Quantity, string Kind, double PValue)
{
    private const int Values = Replicate.Draws + 1, Bins = 10;
    private const double Middle = Replicate.Draws / 2.0;

    /// <summary>A biased posterior shifts the ranks, and one of the wrong width spreads or gathers them.</summary>
    public static RankTest[] Of(string quantity, int[] ranks) =>
    [
        new(quantity, "location", OfMean(ranks, rank => rank)),
        new(quantity, "spread", OfMean(ranks, rank => (rank - Middle) * (rank - Middle))),
        new(quantity, "histogram", OfHistogram(ranks)),
    ];

    private static double OfMean(int[] ranks, Func<int, double> score)
    {
        double[] uniform = [.. Enumerable.Range(0, Values).Select(score)];
        double mean = uniform.Average(), variance = uniform.Average(value => (value - mean) * (value - mean));
        return 2 * Normal.CDF(0, 1, -Math.Abs(ranks.Average(score) - mean) / Math.Sqrt(variance / ranks.Length));
    }

    private static double OfHistogram(int[] ranks)
    {
        double expected = (double)ranks.Length / Bins;
        double statistic = Enumerable.Range(0, Bins)
            .Sum(bin => Math.Pow(ranks.Count(rank => rank * Bins / Values == bin) - expected, 2) / expected);
        return 1 - ChiSquared.CDF(Bins - 1, statistic);
    }
}
