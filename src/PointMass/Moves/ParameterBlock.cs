using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Some real parameters that are proposed together on their free scales, from a t distribution or by a random walk. Warm-up
/// fills in a normal approximation to their law given the other parameters, and then leaves it alone.
/// </summary>
/// <param name="all">Every parameter of the approximation.</param>
/// <param name="first">Where this block starts among them.</param>
/// <param name="size">How many it takes.</param>
internal sealed class ParameterBlock(Unknown[] all, int first, int size)
{
    private const double Freedom = 7;

    private readonly FreeScale[] scales = Array.ConvertAll(all, FreeScale.Of);
    private readonly double[] centre = new double[size], noise = new double[size];

    public int First => first;

    public int Size => size;

    public int[] Slots { get; } = Array.ConvertAll(all[first..(first + size)], unknown => unknown.Slot);

    /// <summary>The mean of every parameter.</summary>
    public double[] Means { get; } = new double[all.Length];

    /// <summary>How each of the block's means moves with each parameter outside it.</summary>
    public double[,] Regression { get; } = new double[size, all.Length];

    /// <summary>The lower Cholesky factor of the block's covariance given the others.</summary>
    public double[,] Cholesky { get; } = new double[size, size];

    /// <summary>Every parameter's distance from its mean, as of the last <see cref="Read"/>.</summary>
    public double[] Deviations { get; } = new double[all.Length];

    /// <summary>Reads the block's free values, and centres the t distribution given the other parameters.</summary>
    public void Read(double[] values, double[] free)
    {
        for (int p = 0; p < all.Length; p++)
        {
            Deviations[p] = scales[p].ToFree(values[all[p].Slot]) - Means[p];
        }

        for (int i = 0; i < size; i++)
        {
            (free[i], centre[i]) = (scales[first + i].ToFree(values[Slots[i]]), Means[first + i]);
            for (int p = 0; p < all.Length; p++)
            {
                centre[i] += Regression[i, p] * Deviations[p];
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

    public void DrawAfresh(RandomStream random, double[] free) => Walk(random, centre, Math.Sqrt(Freedom / (2 * random.Gamma(Freedom / 2))), free);

    /// <summary>The log density of <see cref="DrawAfresh"/>, up to a constant.</summary>
    public double LogDensityAfresh(double[] free)
    {
        double distance = 0;
        for (int i = 0; i < size; i++)
        {
            double rest = free[i] - centre[i];
            for (int j = 0; j < i; j++)
            {
                rest -= Cholesky[i, j] * noise[j];
            }

            noise[i] = rest / Cholesky[i, i];
            distance += noise[i] * noise[i];
        }

        return -(Freedom + size) / 2 * Math.Log(1 + (distance / Freedom));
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
}
