namespace PointMass.Numerics;

/// <summary>
/// The standard normal distribution function and its inverse, on double-precision lanes. <see cref="TailAreas"/> has the
/// scalar forms.
/// </summary>
internal static class VectorNormal
{
    // Less than 1e-17 of the mass lies beyond this, so what lies within it is 1 to rounding.
    private const double FarTail = 8.5;

    private const double Pivot = 5, RootTwoPi = 2.5066282746310002;

    // A Chebyshev fit, to 6e-17, of (s + 5) exp(s^2 / 2) P(Z > s) for s >= 0, in powers of (s - 5) / (s + 5).
    private static readonly double[] TailTerms =
    [
        0.769193049750063, -0.6653825028900577, 0.4953056159699768, -0.3135331566712138, 0.16502036617034282,
        -0.06911863870881432, 0.020795066800941616, -0.00299337673822322, -0.0007978694094808063, 0.00054489883090093,
        -5.9375673286488655e-05, -4.976177118979218e-05, 1.668109911586346e-05, 3.977912640593242e-06, -2.769337871043842e-06,
        -3.310698071526862e-07, 4.3402625948296306e-07, 3.581840051543223e-08, -6.782555313290083e-08, -5.015649939857852e-09,
        9.446827519672871e-09, 5.037302126379835e-10, -8.166192624420847e-10,
    ];

    // Abramowitz and Stegun's 26.2.23, which gives a quantile to 5e-4.
    private static readonly double[] GuessNumerator = [2.515517, 0.802853, 0.010328];
    private static readonly double[] GuessDenominator = [1, 1.432788, 0.189269, 0.001308];

    /// <summary>log P(Z &lt;= z). It costs one comparison when every lane is far in the upper tail.</summary>
    public static Lanes LogCdf(Lanes z)
    {
        var code = z.Code;
        var result = code.Constant(0).Copy();
        code.IfAny(code.Constant(FarTail).IsBelow(z).Not(), () =>
        {
            var isLower = z.IsBelow(0);
            var (scaled, exponent) = (ScaledTail(z.Abs()), z * z * -0.5);
            var log = VectorMath.Log(isLower.Choose(scaled, code.Constant(1) - (scaled * VectorMath.Exp(exponent))));
            result.Set(log + (isLower & exponent));
        });
        return result;
    }

    /// <summary>log P(a &lt; Z &lt;= b). It costs two comparisons when every lane has both ends far out.</summary>
    public static Lanes LogMass(Lanes a, Lanes b)
    {
        var code = a.Code;
        var result = code.Constant(0).Copy();
        code.IfAny((a.IsBelow(-FarTail) & code.Constant(FarTail).IsBelow(b)).Not(), () =>
        {
            // By symmetry, work in the lower tail, where the two probabilities do not cancel.
            var isUpper = (-b).IsBelow(a);
            var (low, high) = (LogCdf(isUpper.Choose(-b, a)), LogCdf(isUpper.Choose(-a, b)));
            var mass = high + VectorMath.Log(code.Constant(1) - VectorMath.Exp(low - high));
            result.Set(high.IsAtMost(low).Choose(double.NegativeInfinity, mass));
        });
        return result;
    }

    /// <summary>The z with P(Z &lt;= z) = p, by two of Halley's steps on the log of the smaller tail.</summary>
    public static Lanes Quantile(Lanes p)
    {
        var code = p.Code;
        var tail = p.Min(code.Constant(1) - p);
        var logTail = VectorMath.Log(tail);
        var root = (logTail * -2).Sqrt();
        var size = root - (VectorMath.Polynomial(root, GuessNumerator) / VectorMath.Polynomial(root, GuessDenominator));
        for (int step = 0; step < 2; step++)
        {
            var scaled = ScaledTail(size);
            var excess = VectorMath.LogOfOrdinary(scaled) - (size * size * 0.5) - logTail;
            var millsRatio = scaled * RootTwoPi;
            size += excess * millsRatio / ((excess * (code.Constant(1) - (size * millsRatio)) * 0.5) + 1);
        }

        size = tail.IsEqualTo(0).Choose(double.PositiveInfinity, tail.IsEqualTo(0.5).Choose(0, size));
        return p.IsBelow(0.5).Choose(-size, size);
    }

    /// <summary>exp(s^2 / 2) P(Z &gt; s), for s of at least 0.</summary>
    private static Lanes ScaledTail(Lanes s)
    {
        var inverse = s.Code.Constant(1) / (s + Pivot);
        return inverse * VectorMath.Polynomial((inverse * (-2 * Pivot)) + 1, TailTerms);
    }
}
