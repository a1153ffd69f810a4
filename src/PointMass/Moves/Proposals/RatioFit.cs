using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// A skewed t distribution with light tails, fitted by robust least squares to the log ratios of densities that a walk computes
/// in warm-up. Where the states are summed out these are nearly exact, so a few dozen say more than the moments of hundreds of
/// draws. Gauss-Newton steps improve the block's own fits, and the best is kept if it clearly beats their mixture.
/// </summary>
internal sealed class RatioFit(ParameterBlock block)
{
    private const double DegreesOfFreedom = 15;

    private const int Iterations = 3, MostRatios = 240, MostParameters = 8, LeastRatiosPerCoefficient = 3;

    // The close fit must leave at most this share of the mixture's error, and is not sought where that error is negligible.
    private const double RequiredError = 0.8, NegligibleError = 0.25;

    // The precision of the prior that holds a step back, against ratios with errors of sd 1.
    private const double Ridge = 2;

    private readonly Queue<Ratio> ratios = [];
    private readonly int size = block.Alone.Length;
    private int newRatios;

    /// <summary>Null while the mixture does as well.</summary>
    public SkewedT? Law { get; private set; }

    /// <summary>The moments of that law.</summary>
    public ParameterFit? Fit
    {
        get;
        set => (field, Law) = (value, value is null ? null : LawOf(value));
    }

    public ParameterBlock Block => block;

    /// <summary>A mean and a skewness for each parameter, and a covariance for each pair.</summary>
    private int Coefficients => size * (size + 5) / 2;

    /// <param name="from">Where a step began.</param>
    /// <param name="to">What it proposed.</param>
    /// <param name="logRatio">Of the target's density there to that at the start.</param>
    /// <param name="logChance">Of accepting it. Steps into regions of no mass count for little.</param>
    public void Add(double[] from, double[] to, double logRatio, double logChance)
    {
        if (size is > 0 and <= MostParameters && double.IsFinite(logRatio) && logChance > -8)
        {
            ratios.Enqueue(new([.. from], [.. to], logRatio, Math.Exp(logChance / 2)));
            newRatios++;
            if (ratios.Count > MostRatios)
            {
                ratios.Dequeue();
            }
        }
    }

    public void Refit()
    {
        if (ratios.Count < LeastRatiosPerCoefficient * Coefficients || 4 * newRatios <= ratios.Count)
        {
            return;
        }

        newRatios = 0;
        double mixtureError = ErrorOf(point => block.LogDensityFitted(point));
        var (best, least) = ((ParameterFit?)null, RequiredError * mixtureError);
        foreach (var start in mixtureError > NegligibleError ? block.Fits : [])
        {
            var improved = start;
            for (int i = 0; i < Iterations; i++)
            {
                improved = Improve(improved);
            }

            // A fit looks better on its own ratios than it is, the more so the fewer they are.
            double error = ErrorOf(LawOf(improved).LogDensity) * ratios.Count / (ratios.Count - Coefficients);
            (best, least) = error < least ? (improved, error) : (best, least);
        }

        Fit = best;
    }

    private SkewedT LawOf(ParameterFit moments) => new(block.Alone, 0, size, moments, DegreesOfFreedom);

    /// <summary>The mean absolute error of a law's log ratios, with gross errors counted as 2.</summary>
    private double ErrorOf(Func<double[], double> logDensity)
    {
        double sum = 0, weights = 0;
        foreach (var (from, to, logRatio, weight) in ratios)
        {
            sum += weight * double.MinNumber(2, Math.Abs(logRatio - logDensity(to) + logDensity(from)));
            weights += weight;
        }

        return sum / weights;
    }

    private ParameterFit Improve(ParameterFit start)
    {
        var law = LawOf(start);
        double[] step = Regress(law), means = [.. start.Means], skewness = [.. start.Skewness];
        var root = law.Cholesky;

        // The change of the scores' precision is held to less than 1 in norm, so that it stays positive definite.
        double Change(int i, int j) => step[(2 * size) + (Math.Max(i, j) * (Math.Max(i, j) + 1) / 2) + Math.Min(i, j)];
        double damping = Math.Min(1, 0.5 / Math.Sqrt(Spans.Dot(step.AsSpan(2 * size), step.AsSpan(2 * size))));
        var ofScores = SmallMatrix.Inverse(size, (i, j) => (i == j ? 1 : 0) - (damping * Change(i, j)));
        var covariance = new double[size * size];
        for (int p = 0; p < size; p++)
        {
            skewness[p] = Math.Clamp(skewness[p] + step[size + p], -Skew.Greatest, Skew.Greatest);
            for (int i = 0; i <= p; i++)
            {
                means[p] += root[p, i] * Math.Clamp(step[i], -1, 1);
                for (int q = 0; q < size; q++)
                {
                    for (int j = 0; j <= q; j++)
                    {
                        covariance[(p * size) + q] +=
                            root[p, i] * ofScores[i, j] * root[q, j] * DegreesOfFreedom / (DegreesOfFreedom - 1);
                    }
                }
            }
        }

        return new(start.Scales, means, skewness, covariance);
    }

    /// <summary>The regression of a law's errors on its derivatives, with less weight on large errors.</summary>
    private double[] Regress(SkewedT law)
    {
        int count = Coefficients;
        double[] atStart = new double[count], rises = new double[count], sums = new double[count];
        double[][] products = [.. sums.Select(_ => new double[count])];
        foreach (var (from, to, logRatio, chance) in ratios)
        {
            double error = logRatio + Differentiate(law, from, atStart) - Differentiate(law, to, rises);
            if (double.IsFinite(error))
            {
                double weight = chance / (1 + (error * error));
                Spans.AddScaled(rises, -1, atStart);
                Spans.AddScaled(sums, weight * error, rises);
                for (int i = 0; i < count; i++)
                {
                    Spans.AddScaled(products[i], weight * rises[i], rises);
                }
            }
        }

        var inverse = SmallMatrix.Inverse(count, (i, j) => products[i][j] + (i == j ? Ridge : 0));
        return [.. Enumerable.Range(0, count).Select(i => Enumerable.Range(0, count).Sum(j => inverse[i, j] * sums[j]))];
    }

    /// <summary>
    /// Returns the log density at a point, and writes its derivatives as a normal law would have them: by the scores' means, by
    /// each skewness, and by minus the scores' precision.
    /// </summary>
    private double Differentiate(SkewedT law, double[] point, double[] derivatives)
    {
        double logDensity = law.LogDensity(point);
        var (root, place) = (law.Cholesky, 2 * size);
        ReadOnlySpan<double> scores = law.LastScores, deviations = law.LastDeviations;
        Span<double> pulls = stackalloc double[size];
        for (int i = size - 1; i >= 0; i--)
        {
            double rest = scores[i];
            for (int k = i + 1; k < size; k++)
            {
                rest -= root[k, i] * pulls[k];
            }

            pulls[i] = rest / root[i, i];
        }

        for (int i = 0; i < size; i++)
        {
            var (shift, slope) = law.SkewOf(i).DerivativesAt(deviations[i]);
            (derivatives[i], derivatives[size + i]) = (scores[i], (pulls[i] * shift) - slope);
            for (int j = 0; j <= i; j++)
            {
                derivatives[place++] = scores[i] * scores[j] / (i == j ? 2 : 1);
            }
        }

        return logDensity;
    }

    private sealed record Ratio(double[] From, double[] To, double LogRatio, double Weight);
}
