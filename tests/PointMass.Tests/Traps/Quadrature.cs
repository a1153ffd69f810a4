using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using PointMass.Tests.Sampling;

namespace PointMass.Tests.Traps;

/// <summary>Posterior moments by the midpoint rule, with normal states integrated out. It uses nothing of the library.</summary>
internal static class Quadrature
{
    public static double[] Grid(double from, double to, int cells) =>
        [.. Enumerable.Range(0, cells).Select(i => from + ((to - from) * (i + 0.5) / cells))];

    public static Reference[] Moments<T>(
        IEnumerable<T> grid, Func<T, double> logDensity, params (string Name, Func<T, double> Value)[] quantities)
    {
        T[] points = [.. grid];
        double[] logs = [.. points.Select(logDensity)];
        double highest = logs.Max();
        double[] weights = Array.ConvertAll(logs, log => Math.Exp(log - highest));
        double Mean(Func<T, double> value) => points.Select((point, i) => weights[i] * value(point)).Sum() / weights.Sum();
        return Array.ConvertAll(quantities, quantity =>
        {
            double mean = Mean(quantity.Value);
            return new Reference(quantity.Name, mean, Math.Sqrt(Mean(point => Math.Pow(quantity.Value(point) - mean, 2))));
        });
    }

    /// <summary>The log density of a normal value, less the constant.</summary>
    public static double LogNormal(double y, double mean, double sd) => (-0.5 * Math.Pow((y - mean) / sd, 2)) - Math.Log(sd);

    /// <summary>
    /// The log density, less the constant, of a normal signal observed with independent noise. Times start at 1.
    /// </summary>
    public static double LogNormal(double[] y, Func<int, double> mean, Func<int, int, double> covariance, double noiseSd)
    {
        var factor = Matrix<double>.Build
            .Dense(y.Length, y.Length, (i, j) => covariance(i + 1, j + 1) + (i == j ? noiseSd * noiseSd : 0)).Cholesky();
        var residuals = Vector<double>.Build.Dense(y.Length, i => y[i] - mean(i + 1));
        return -0.5 * (factor.DeterminantLn + (residuals * factor.Solve(residuals)));
    }

    /// <summary>The covariance of a random walk at two times.</summary>
    public static double Walk(int s, int t, double firstSd, double stepSd) =>
        (firstSd * firstSd) + ((Math.Min(s, t) - 1) * stepSd * stepSd);

    /// <summary>The log of Γ(shape + count) / Γ(shape), of which conjugate marginals are made.</summary>
    public static double LogRising(double shape, double count) =>
        SpecialFunctions.GammaLn(shape + count) - SpecialFunctions.GammaLn(shape);

    /// <summary>As BUGS's function of that name.</summary>
    public static double Step(double value) => value >= 0 ? 1 : 0;
}
