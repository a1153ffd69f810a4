using PointMass.Distributions;
using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>
/// A proposal from some peaks. The light ones get more than their weight, since the weights are rough. It allocates nothing
/// once it is made. Not thread-safe.
/// </summary>
internal sealed class ModeMixture
{
    /// <summary>A peak below this weight would change no result by much.</summary>
    public const double Negligible = 2e-3;

    private const double Degrees = 5, EvenShare = 0.4, ShareIfNegligible = 0.1;

    private readonly double[] shares, logHeights, scores;

    public ModeMixture(Peak[] peaks)
    {
        int size = peaks[0].Mean.Length;
        (Peaks, scores, Responsibilities) = (peaks, new double[size], new double[peaks.Length]);
        int heavy = Math.Max(1, peaks.Count(peak => peak.Weight >= Negligible));
        shares = Array.ConvertAll(peaks, peak => ((1 - EvenShare) * peak.Weight)
            + (EvenShare * (peak.Weight >= Negligible ? 1.0 / heavy : ShareIfNegligible / (peaks.Length - heavy + 1))));
        logHeights = new double[peaks.Length];
        for (int k = 0; k < peaks.Length; k++)
        {
            logHeights[k] = Math.Log(shares[k]);
            for (int i = 0; i < size; i++)
            {
                logHeights[k] -= Math.Log(peaks[k].Root[(i * size) + i]);
            }
        }
    }

    public Peak[] Peaks { get; }

    /// <summary>The chance that each peak proposed the point whose density was last asked for.</summary>
    public double[] Responsibilities { get; }

    /// <summary>Up to a constant.</summary>
    public double LogDensity(double[] point)
    {
        double greatest = double.NegativeInfinity, sum = 0;
        for (int k = 0; k < Peaks.Length; k++)
        {
            double distance = Peaks[k].SquaredDistance(point, scores);
            Responsibilities[k] = logHeights[k] - ((Degrees + scores.Length) / 2 * Math.Log(1 + (distance / Degrees)));
            greatest = Math.Max(greatest, Responsibilities[k]);
        }

        foreach (ref double chance in Responsibilities.AsSpan())
        {
            sum += chance = Math.Exp(chance - greatest);
        }

        foreach (ref double chance in Responsibilities.AsSpan())
        {
            chance /= sum;
        }

        return greatest + Math.Log(sum);
    }

    /// <summary>Writes a point, and returns the peak that it came from.</summary>
    public Peak Draw(double[] point, RandomStream random)
    {
        var peak = Peaks[Weights.Draw(random, shares)];
        double stretch = Math.Sqrt(Degrees / 2 / random.Gamma(Degrees / 2));
        for (int i = 0; i < scores.Length; i++)
        {
            scores[i] = stretch * random.Normal();
            point[i] = peak.Mean[i] + Spans.Dot(peak.Root.AsSpan(i * scores.Length, i + 1), scores.AsSpan(0, i + 1));
        }

        return peak;
    }
}
