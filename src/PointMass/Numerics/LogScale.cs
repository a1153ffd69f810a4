namespace PointMass.Numerics;

/// <summary>Logs that keep their digits near 0, which <see cref="double.LogP1"/> does not.</summary>
internal static class LogScale
{
    /// <summary>log(1 + x).</summary>
    public static double OnePlus(double x)
    {
        // The quotient undoes the rounding of the sum.
        double sum = 1 + x;
        return sum == 1 || double.IsPositiveInfinity(x) ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>log(1 - p), given log(p). Near p = 1 it goes through sinh, which does not cancel.</summary>
    public static double Complement(double logP) =>
        logP > -0.5 ? 0.5 * logP + Math.Log(2 * Math.Sinh(Math.Max(-0.5 * logP, 0))) : OnePlus(-Math.Exp(logP));

    /// <summary>log(a - b), given their logs; -infinity unless a is the larger.</summary>
    public static double Difference(double logA, double logB) =>
        logA <= logB ? double.NegativeInfinity : logA + Complement(logB - logA);
}
