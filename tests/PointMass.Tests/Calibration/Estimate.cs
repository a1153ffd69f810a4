using PointMass.Graph;

namespace PointMass.Tests.Calibration;

/// <summary>A mean and its Monte Carlo standard error.</summary>
internal readonly record struct Estimate(double Value, double Error)
{
    public const int Batches = 100;

    /// <summary>By the means of batches, each of which must be much longer than the draws' autocorrelation.</summary>
    public static Estimate Of(double[] draws)
    {
        double[] means = [.. draws.Chunk(draws.Length / Batches).Take(Batches).Select(batch => batch.Average())];
        double mean = means.Average();
        return new Estimate(mean, Math.Sqrt(means.Sum(each => (each - mean) * (each - mean)) / (Batches * (Batches - 1.0))));
    }

    /// <summary>The difference from an independent estimate, in standard errors.</summary>
    public double ScoreAgainst(Estimate other) => (Value - other.Value) / double.Hypot(Error, other.Error);
}
