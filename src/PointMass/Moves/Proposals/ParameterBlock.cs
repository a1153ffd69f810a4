using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Some real parameters that are proposed together on their free scales, from a skewed t distribution or by a random walk.
/// Warm-up fills in a normal approximation to their law given the other parameters, and then leaves it alone.
/// </summary>
/// <param name="all">Every parameter of the approximation.</param>
/// <param name="first">Where this block starts among them.</param>
/// <param name="size">How many it takes.</param>
internal sealed class ParameterBlock(Unknown[] all, int first, int size)
{
    private const double Freedom = 7;

    private readonly UnconstrainingTransform[] scales = Array.ConvertAll(all, UnconstrainingTransform.Of);
    private readonly double[] centre = new double[size], noise = new double[size], symmetric = new double[size];
    private readonly double[] deviations = new double[all.Length];

    public int Size => size;

    public int[] Slots { get; } = Array.ConvertAll(all[first..(first + size)], unknown => unknown.Slot);

    /// <summary>The mean of every parameter.</summary>
    public double[] Means { get; } = new double[all.Length];

    /// <summary>How each of the block's means moves with each parameter outside it.</summary>
    public double[,] Regression { get; } = new double[size, all.Length];

    /// <summary>The lower Cholesky factor of the block's covariance given the others.</summary>
    public double[,] Cholesky { get; } = new double[size, size];

    public Skew[] Skews { get; } = [.. Enumerable.Repeat(new Skew(0, 1), size)];

    /// <summary>A parameter's distance from its mean: at <paramref name="free"/> if in the block, else as last read.</summary>
    public double Deviation(int p, double[] free) => p >= first && p < first + size ? free[p - first] - Means[p] : deviations[p];

    /// <summary>Reads the block's free values, and centres the t distribution given the other parameters.</summary>
    public void Read(double[] values, double[] free)
    {
        for (int p = 0; p < all.Length; p++)
        {
            deviations[p] = scales[p].ToFree(values[all[p].Slot]) - Means[p];
        }

        for (int i = 0; i < size; i++)
        {
            (free[i], centre[i]) = (scales[first + i].ToFree(values[Slots[i]]), Means[first + i]);
            for (int p = 0; p < all.Length; p++)
            {
                centre[i] += Regression[i, p] * deviations[p];
            }
        }
    }

    public void Write(double[] free, double[] values)
    {
        for (int i = 0; i < size; i++)
        {
            values[Slots[i]] = scales[first + i].FromFree(free[i]);
        }
    }

    public double LogJacobian(double[] values)
    {
        double sum = 0;
        for (int i = 0; i < size; i++)
        {
            sum += scales[first + i].LogJacobian(values[Slots[i]]);
        }

        return sum;
    }

    /// <summary>
    /// A draw that is reversible for the t distribution, with a given correlation to where it starts: independent at 0, and on
    /// the far side of the centre if negative. It is an autoregressive step given the t's hidden scale.
    /// </summary>
    public void DrawFitted(RandomStream random, double[] from, double correlation, double[] to)
    {
        double distance = Distance(from, out _);
        double variance = correlation == 0
            ? Freedom / (2 * random.Gamma(Freedom / 2))
            : (Freedom + distance) / (2 * random.Gamma((Freedom + size) / 2));
        for (int i = 0; i < size; i++)
        {
            symmetric[i] *= correlation;
        }

        Walk(random, symmetric, Math.Sqrt(variance * (1 - (correlation * correlation))), to);
        for (int i = 0; i < size; i++)
        {
            to[i] = centre[i] + Skews[i].Apply(to[i]);
        }
    }

    /// <summary>The log density of the fitted distribution, up to a constant.</summary>
    public double LogDensityFitted(double[] free)
    {
        double distance = Distance(free, out double stretch);
        return (-(Freedom + size) / 2 * Math.Log(1 + (distance / Freedom))) - Math.Log(stretch);
    }

    /// <summary>A symmetric step, shaped like the covariance.</summary>
    public void Walk(RandomStream random, double[] from, double stepSize, double[] to)
    {
        for (int i = 0; i < size; i++)
        {
            noise[i] = stepSize * random.Normal();
            to[i] = from[i];
            for (int j = 0; j <= i; j++)
            {
                to[i] += Cholesky[i, j] * noise[j];
            }
        }
    }

    /// <summary>
    /// Takes the skew out of a point, into <see cref="symmetric"/>, and returns its squared Mahalanobis distance.
    /// </summary>
    private double Distance(double[] free, out double stretch)
    {
        (double distance, stretch) = (0, 1);
        for (int i = 0; i < size; i++)
        {
            double rest = symmetric[i] = Skews[i].Undo(free[i] - centre[i]);
            stretch *= Skews[i].Slope(rest);
            for (int j = 0; j < i; j++)
            {
                rest -= Cholesky[i, j] * noise[j];
            }

            noise[i] = rest / Cholesky[i, i];
            distance += noise[i] * noise[i];
        }

        return distance;
    }
}
