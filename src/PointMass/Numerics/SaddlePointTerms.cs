using MathNet.Numerics;

namespace PointMass.Numerics;

/// <summary>
/// The gamma and beta densities by Loader's saddle-point form. Their usual terms grow as shape times log shape and then cancel,
/// so that a shape of 1e18 leaves only rounding. Here the terms that cancel are never formed.
/// </summary>
internal static class SaddlePointTerms
{
    /// <summary>Up to this shape the usual terms lose no more than four digits.</summary>
    public const double LargestPlainShape = 1000;

    private static readonly double[] StirlingSeries = [1 / 12d, -1 / 360d, 1 / 1260d, -1 / 1680d, 1 / 1188d];

    /// <summary>The log of x^shape exp(-x) / Γ(shape).</summary>
    public static double Gamma(double shape, double x) => shape <= LargestPlainShape
        ? (shape * Math.Log(x)) - x - SpecialFunctions.GammaLn(shape)
        : (0.5 * Math.Log(shape)) - Constants.LogSqrt2Pi - StirlingError(shape) - HalfDeviance(shape, x, x - shape);

    /// <summary>The log of p^a q^b / B(a, b), where p and q add up to 1 and each has all its digits.</summary>
    public static double Beta(double a, double b, double p, double q)
    {
        double total = a + b;
        return (0.5 * (Math.Log(a) + Math.Log(b) - Math.Log(total))) - Constants.LogSqrt2Pi
            + StirlingError(total) - StirlingError(a) - StirlingError(b) - HalfDeviance(a, b, p, q);
    }

    /// <summary>log Γ(a + x) - log Γ(a), for a and a + x above 100.</summary>
    public static double LogRising(double a, double x) =>
        ((a + x - 0.5) * LogScale.OnePlus(x / a)) - x + (x * Math.Log(a)) + StirlingError(a + x) - StirlingError(a);

    /// <summary>
    /// Half the Poisson deviance of a count from a mean. Their difference is given, as it may have more digits.
    /// </summary>
    public static double HalfDeviance(double count, double mean, double excess)
    {
        double share = excess / count;
        if (!(Math.Abs(share) < 0.01))
        {
            return excess - (count * (Math.Abs(share) < 0.5 ? LogScale.OnePlus(share) : Math.Log(mean) - Math.Log(count)));
        }

        double sum = 0;
        for (int n = 9; n >= 2; n--)
        {
            sum = (1.0 / n) - (share * sum);
        }

        return excess * share * sum;
    }

    /// <summary>Half the binomial deviance of a successes and b failures from their chances p and q.</summary>
    public static double HalfDeviance(double a, double b, double p, double q)
    {
        double excess = (b * p) - (a * q);
        return HalfDeviance(a, (a + b) * p, excess) + HalfDeviance(b, (a + b) * q, -excess);
    }

    /// <summary>What Stirling's formula lacks of log Γ(x).</summary>
    private static double StirlingError(double x) => x < 15
        ? SpecialFunctions.GammaLn(x) - ((x - 0.5) * Math.Log(x)) + x - Constants.LogSqrt2Pi
        : Polynomial.Evaluate(1 / (x * x), StirlingSeries) / x;
}
