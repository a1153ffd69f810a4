using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>A t distribution about one peak of the posterior, as plain data.</summary>
/// <param name="Mean">On the free scales.</param>
/// <param name="Root">The lower Cholesky factor of its scale matrix, row by row.</param>
/// <param name="Hint">The mode of the states there, if the density needs it.</param>
internal sealed record Peak(double[] Mean, double[] Root, double[] Hint)
{
    /// <summary>Its share of the posterior.</summary>
    public double Weight { get; init; }

    /// <summary>The number of its mode. Peaks that touch, such as the stretches of a curved ridge, have the same.</summary>
    public int Mode { get; init; }

    /// <summary>With few points for their dimension, the correlations are shrunk.</summary>
    public static Peak Fit(IReadOnlyList<Member> members)
    {
        var (size, count) = (members[0].Point.Length, members.Count);
        var (mean, squares, offset) = (new double[size], new double[size][], new double[size]);
        foreach (var member in members)
        {
            Spans.AddScaled(mean, 1.0 / count, member.Point);
        }

        for (int i = 0; i < size; i++)
        {
            squares[i] = new double[size];
            foreach (var member in members)
            {
                Spans.AddScaledDifference(squares[i], (member.Point[i] - mean[i]) / count, member.Point, mean);
            }

            offset[i] = (squares[i][i] * size * size / (count * (double)count)) + 1e-16 + (1e-24 * mean[i] * mean[i]);
        }

        var lower = SmallMatrix.Cholesky(size, (i, j) => squares[i][j] + (i == j ? offset[i] : 0));
        var root = new double[size * size];
        Buffer.BlockCopy(lower, 0, root, 0, Buffer.ByteLength(root));
        var peak = new Peak(mean, root, []);
        return peak with { Hint = members.MinBy(member => peak.SquaredDistance(member.Point, offset))!.Hint };
    }

    /// <summary>Mahalanobis's. It leaves the point's standard scores in the room that it is given.</summary>
    public double SquaredDistance(double[] point, double[] scores)
    {
        for (int i = 0, size = Mean.Length; i < size; i++)
        {
            scores[i] = (point[i] - Mean[i] - Spans.Dot(Root.AsSpan(i * size, i), scores.AsSpan(0, i))) / Root[(i * size) + i];
        }

        return Spans.Dot(scores, scores);
    }
}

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
        var peak = Peaks[Distributions.Weights.Draw(random, shares)];
        double stretch = Math.Sqrt(Degrees / 2 / random.Gamma(Degrees / 2));
        for (int i = 0; i < scores.Length; i++)
        {
            scores[i] = stretch * random.Normal();
            point[i] = peak.Mean[i] + Spans.Dot(peak.Root.AsSpan(i * scores.Length, i + 1), scores.AsSpan(0, i + 1));
        }

        return peak;
    }
}
