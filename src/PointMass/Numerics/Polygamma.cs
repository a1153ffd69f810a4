namespace PointMass.Numerics;

/// <summary>
/// The first two derivatives of log-gamma, for positive arguments and NaN otherwise, on numbers and on double-precision lanes.
/// Their asymptotic series hold from 8 up; a smaller argument is raised by 8 through the recurrence.
/// </summary>
internal static class Polygamma
{
    private const int Shift = 8;

    private static readonly double[] DigammaSeries =
        [1 / 12d, -1 / 120d, 1 / 252d, -1 / 240d, 1 / 132d, -691 / 32760d, 1 / 12d];
    private static readonly double[] TrigammaSeries = [1 / 6d, -1 / 30d, 1 / 42d, -1 / 30d, 5 / 66d, -691 / 2730d, 7 / 6d];

    public static double Digamma(double x)
    {
        double steps = 0;
        for (; x is > 0 and < Shift; x++)
        {
            steps += 1 / x;
        }

        double r = 1 / x;
        return x > 0 ? Math.Log(x) - (r * (0.5 + (r * Series(r * r, DigammaSeries)))) - steps : double.NaN;
    }

    public static double Trigamma(double x)
    {
        double steps = 0;
        for (; x is > 0 and < Shift; x++)
        {
            steps += 1 / (x * x);
        }

        double r = 1 / x;
        return x > 0 ? (r * (1 + (r * (0.5 + (r * Series(r * r, TrigammaSeries)))))) + steps : double.NaN;
    }

    public static Lanes Digamma(Lanes x) => Shifted(
        x,
        (z, r) => VectorMath.Log(z) - (r * ((r * VectorMath.Polynomial(r * r, DigammaSeries)) + 0.5)),
        (a, b) => -(a + b) / (a * b));

    public static Lanes Trigamma(Lanes x) => Shifted(
        x,
        (_, r) => r * ((r * ((r * VectorMath.Polynomial(r * r, TrigammaSeries)) + 0.5)) + 1),
        (a, b) => ((a * a) + (b * b)) / (a * a * b * b));

    /// <param name="x">The argument.</param>
    /// <param name="series">The function of a large number, which is given with its inverse.</param>
    /// <param name="twoSteps">What the recurrence adds at two numbers, which then share one division.</param>
    private static Lanes Shifted(Lanes x, Func<Lanes, Lanes, Lanes> series, Func<Lanes, Lanes, Lanes> twoSteps)
    {
        var code = x.Code;
        var isSmall = x.IsBelow(Shift);
        var z = isSmall.Choose(x + Shift, x);
        var result = series(z, code.Constant(1) / z).Copy();
        code.IfAny(isSmall, () =>
        {
            var sum = result;
            for (int k = 0; k < Shift; k += 2)
            {
                sum += twoSteps(x + k, x + (k + 1));
            }

            result.Set(x.IsAtMost(code.Constant(0)).Choose(double.NaN, isSmall.Choose(sum, result)));
        });
        return result;
    }

    private static double Series(double x, double[] terms) => MathNet.Numerics.Polynomial.Evaluate(x, terms);
}
