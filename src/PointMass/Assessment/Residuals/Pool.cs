using PointMass.Filtering;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Assessment;

/// <summary>Averages the filters' records over the draws of the parameters. Not thread-safe.</summary>
internal sealed class Pool(PassRecord[] records)
{
    // With a greater share of runs that did not get so far, the rest are not the posterior's.
    private const double MostLost = 0.1;

    private readonly double[] sample = new double[records.Length * records[0].Samples];
    private readonly SampleSummariser summariser = new(records.Length * records[0].Samples);

    public NodeSummary Summarise(NodeSummary blank, int place)
    {
        var (count, mean, squares) = (0, 0.0, 0.0);
        foreach (var (run, record) in records.Index())
        {
            record.DrawsOf(place).CopyTo(sample.AsSpan(run * record.Samples));
            if (double.IsFinite(record.Means[place]))
            {
                double step = record.Means[place] - mean;
                mean += step / ++count;
                squares += record.Variances[place] + (step * (record.Means[place] - mean));
            }
        }

        var summary = summariser.Summarise(blank, sample);
        return count == 0 || double.IsNaN(summary.Mean) ? summary : summary with { Mean = mean, Sd = Math.Sqrt(squares / count) };
    }

    /// <param name="forecast">The observation's.</param>
    /// <param name="observation">The observation.</param>
    /// <param name="place">Its place.</param>
    /// <param name="uniform">Says where between its two probabilities a count's residual lies.</param>
    public Residual ResidualOf(NodeSummary forecast, Observation observation, int place, double uniform)
    {
        var (count, logDensity, below, above) = (0, double.NegativeInfinity, 0.0, 0.0);
        foreach (var record in records)
        {
            if (double.IsFinite(record.LogDensities[place]))
            {
                logDensity = Arithmetic.LogAddExp(logDensity, record.LogDensities[place]);
                (count, below, above) = (count + 1, below + record.Below[place], above + record.Above[place]);
            }
        }

        if (count < (1 - MostLost) * records.Length)
        {
            return new Residual(forecast, observation.Value);
        }

        logDensity -= Math.Log(count);
        double at = observation.Law.IsDiscrete ? Math.Min(1, Math.Exp(logDensity)) : 0;
        double scale = below + above == 0 && at > 0.5 ? 0 : (1 - at) / (below + above);
        var (lower, upper) = ((scale * below) + (uniform * at), (scale * above) + ((1 - uniform) * at));
        return new Residual(forecast, observation.Value)
        {
            PBelow = scale * below,
            PAtMost = Math.Min(1, (scale * below) + at),
            Value = (lower < upper ? 1 : -1) * TailAreas.NormalQuantile(Math.Max(Math.Min(lower, upper), RandomStream.Tiny)),
            LogDensity = logDensity,
        };
    }
}
