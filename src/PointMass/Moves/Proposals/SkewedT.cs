using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// A skewed t distribution for a block of parameters given the others, on the scales of a fit. Points come and go on the free
/// scales. Not thread-safe.
/// </summary>
internal sealed class SkewedT
{
    private readonly Unknown[] all;
    private readonly int first, size;
    private readonly UnconstrainingTransform[] scales, freeScales;
    private readonly double[] means, centre, noise, symmetric;
    private readonly double[,] regression, cholesky;
    private readonly Skew[] skews;
    private readonly double freedom, logVolume;

    /// <param name="all">Every parameter of the fit.</param>
    /// <param name="first">Where the block starts among them.</param>
    /// <param name="size">How many it takes.</param>
    /// <param name="fit">Their moments.</param>
    /// <param name="degreesOfFreedom">
    /// Few by default: heavy tails let a chain leave an arm of the posterior that warm-up missed.
    /// </param>
    public SkewedT(Unknown[] all, int first, int size, ParameterFit fit, double? degreesOfFreedom = null)
    {
        (this.all, this.first, this.size, means) = (all, first, size, fit.Means);
        (scales, freeScales) =
            ([.. all.Zip(fit.Scales, ParameterFit.TransformOf)], Array.ConvertAll(all, UnconstrainingTransform.Of));
        (centre, noise, symmetric, regression) =
            (means[first..(first + size)], new double[size], new double[size], new double[size, all.Length]);
        var precision = SmallMatrix.Inverse(all.Length, fit.CovarianceOf);
        var conditional = SmallMatrix.Inverse(size, (i, j) => precision[first + i, first + j]);
        freedom = degreesOfFreedom ?? 3 + (size / 2.0);
        logVolume = Arithmetic.LogGamma(freedom / 2) - Arithmetic.LogGamma((freedom + size) / 2) + (size * Math.Log(freedom) / 2);
        cholesky = SmallMatrix.Cholesky(size, (i, j) => conditional[i, j] * (freedom - 1) / freedom);
        skews = [.. Enumerable.Range(0, size).Select(i => Skew.Fit(fit.Skewness[first + i], Math.Sqrt(conditional[i, i])))];
        for (int i = 0; i < size; i++)
        {
            logVolume += Math.Log(cholesky[i, i]);
            foreach (int p in Enumerable.Range(0, all.Length).Where(IsOutside))
            {
                regression[i, p] = -Enumerable.Range(0, size).Sum(j => conditional[i, j] * precision[first + j, p]);
            }
        }
    }

    /// <summary>The lower factor of its scale matrix.</summary>
    public double[,] Cholesky => cholesky;

    /// <summary>The point last given to <see cref="LogDensity"/>, less the centre and with the skew taken out.</summary>
    public ReadOnlySpan<double> LastDeviations => symmetric;

    /// <summary>Those deviations as uncorrelated standard scores.</summary>
    public ReadOnlySpan<double> LastScores => noise;

    public Skew SkewOf(int parameter) => skews[parameter];

    /// <summary>Centres it given the parameters outside the block.</summary>
    public void Condition(double[] values)
    {
        means.AsSpan(first, size).CopyTo(centre);
        for (int p = 0; p < all.Length; p++)
        {
            double deviation = IsOutside(p) ? scales[p].ToFree(values[all[p].Slot]) - means[p] : 0;
            for (int i = 0; i < size; i++)
            {
                centre[i] += regression[i, p] * deviation;
            }
        }
    }

    /// <summary>
    /// A draw that is reversible for it, with a given correlation to where it starts: independent at 0, and on the far side of
    /// the centre if negative. It is an autoregressive step given the t's hidden scale. A value beyond a bound is NaN.
    /// </summary>
    public void Draw(RandomStream random, double[] from, double correlation, double[] to)
    {
        double variance = correlation == 0
            ? freedom / (2 * random.Gamma(freedom / 2))
            : (freedom + Distance(from, out _)) / (2 * random.Gamma((freedom + size) / 2));
        for (int i = 0; i < size; i++)
        {
            symmetric[i] = correlation == 0 ? 0 : correlation * symmetric[i];
        }

        Walk(random, symmetric, Math.Sqrt(variance * (1 - (correlation * correlation))), to);
        for (int i = 0; i < size; i++)
        {
            var (own, free, point) = (scales[first + i], freeScales[first + i], centre[i] + skews[i].Apply(to[i]));
            to[i] = own == free ? point : free.Contains(own.FromFree(point)) ? free.ToFree(own.FromFree(point)) : double.NaN;
        }
    }

    /// <summary>Its log density on the free scales, up to a constant that depends on the block's size alone.</summary>
    public double LogDensity(double[] free)
    {
        double distance = Distance(free, out double logJacobian);
        return (-(freedom + size) / 2 * Math.Log(1 + (distance / freedom))) + logJacobian - logVolume;
    }

    /// <summary>A symmetric step on its own scales, shaped like its covariance.</summary>
    public void Walk(RandomStream random, double[] from, double stepSize, double[] to)
    {
        for (int i = 0; i < size; i++)
        {
            noise[i] = stepSize * random.Normal();
            to[i] = from[i];
            for (int j = 0; j <= i; j++)
            {
                to[i] += cholesky[i, j] * noise[j];
            }
        }
    }

    private bool IsOutside(int parameter) => parameter < first || parameter >= first + size;

    /// <summary>
    /// Takes a point to its own scales and the skew out of it, into <see cref="symmetric"/>. Returns its squared Mahalanobis
    /// distance.
    /// </summary>
    private double Distance(double[] point, out double logJacobian)
    {
        var (distance, jacobian) = (0.0, 1.0);
        for (int i = 0; i < size; i++)
        {
            var (own, free, coordinate) = (scales[first + i], freeScales[first + i], point[i]);
            if (own != free)
            {
                double value = free.FromFree(coordinate);
                (coordinate, jacobian) = (own.ToFree(value), jacobian * free.Jacobian(value) / own.Jacobian(value));
            }

            double rest = symmetric[i] = skews[i].Undo(coordinate - centre[i]);
            jacobian /= skews[i].Slope(rest);
            for (int j = 0; j < i; j++)
            {
                rest -= cholesky[i, j] * noise[j];
            }

            noise[i] = rest / cholesky[i, i];
            distance += noise[i] * noise[i];
        }

        logJacobian = Math.Log(jacobian);
        return distance;
    }
}
