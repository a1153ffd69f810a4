using MathNet.Numerics;

namespace PointMass.Numerics;

/// <summary>
/// Distribution functions on the log scale. MathNet's underflow to 0, which would make a state far beyond a truncation
/// point impossible instead of merely unlikely.
/// </summary>
internal static class TailAreas
{
    // The expansions need about sqrt(shape) terms near the centre of the law, and few elsewhere.
    private const int MostTerms = 1_000_000;
    private const double Tolerance = 1e-15;

    // From this shape on, a normal law of the deviance is right to 1e-9, and the expansions would be slow.
    private const double LargeShape = 1e6;

    public static LogTails Normal(double z)
    {
        double size = Math.Abs(z), r = 1 / (z * z);
        var beyond = LogTails.FromAbove(size < 35
            ? Math.Log(0.5 * SpecialFunctions.Erfc(size * Constants.Sqrt1Over2))
            : Math.Log((1 - r * (1 - 3 * r * (1 - 5 * r * (1 - 7 * r)))) / size) - 0.5 * z * z - Constants.LogSqrt2Pi);
        return z >= 0 ? beyond : beyond.Mirrored;
    }

    /// <summary>log P(a &lt; Z &lt;= b) for a standard normal Z.</summary>
    public static double NormalBetween(double a, double b) => a < -40 && b > 40 ? 0 : Normal(a).Until(Normal(b));

    public static double NormalQuantile(double p) =>
        p is >= 0 and <= 1 ? -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * p) : double.NaN;

    /// <summary>For the gamma law of rate 1: by its series below the mean, by Legendre's continued fraction above.</summary>
    public static LogTails Gamma(double shape, double x)
    {
        if (x is not (> 0 and < double.PositiveInfinity))
        {
            return OutsideHalfLine(x);
        }

        if (shape > LargeShape)
        {
            double root = Math.Sqrt(shape);
            return OfDeviance(SaddlePointTerms.HalfDeviance(shape, x, x - shape), (x - shape) / root, 1 / root);
        }

        double front = SaddlePointTerms.Gamma(shape, x);
        if (x < shape + 1)
        {
            double sum = 1, term = 1;
            for (int n = 1; n < MostTerms && term > Tolerance * sum; n++)
            {
                term *= x / (shape + n);
                sum += term;
            }

            return LogTails.FromBelow(Math.Min(front + Math.Log(sum / shape), 0));
        }

        var fraction = new ContinuedFraction(x + 1 - shape);
        for (int n = 1; n < MostTerms && !fraction.HasSettled; n++)
        {
            fraction.Append(n * (shape - n), x + 1 - shape + 2 * n);
        }

        return LogTails.FromAbove(Math.Min(front - Math.Log(fraction.Value), 0));
    }

    /// <summary>For the beta law, at the x whose odds x / (1 - x) are given: they keep the digits at both ends.</summary>
    public static LogTails BetaOfOdds(double a, double b, double odds)
    {
        if (odds is not (> 0 and < double.PositiveInfinity))
        {
            return OutsideHalfLine(odds);
        }

        if (Math.Min(a, b) > LargeShape)
        {
            double p = odds / (1 + odds), q = 1 / (1 + odds), root = Math.Sqrt(a * (b / (a + b)));
            return OfDeviance(SaddlePointTerms.HalfDeviance(a, b, p, q), (b * p - a * q) / root, (b - a) / (a + b) / root);
        }

        if ((a < b ? BetaNearZero(a, b, odds) : BetaNearZero(b, a, 1 / odds)?.Mirrored) is { } nearEnd)
        {
            return nearEnd;
        }

        return odds < (a + 1) / (b + 1) ? BetaFromBelow(a, b, odds) : BetaFromBelow(b, a, 1 / odds).Mirrored;
    }

    private static LogTails OutsideHalfLine(double x) =>
        x <= 0 ? LogTails.AllAbove : x > 0 ? LogTails.AllBelow : LogTails.Invalid;

    /// <summary>Barndorff-Nielsen's modified root of the deviance, which is standard normal to third order.</summary>
    /// <param name="halfDeviance">Of the point from the law's centre.</param>
    /// <param name="score">Its distance from there, in standard deviations.</param>
    /// <param name="halfSkewness">Of the law, which gives the modification at the centre.</param>
    private static LogTails OfDeviance(double halfDeviance, double score, double halfSkewness)
    {
        double root = Math.CopySign(Constants.Sqrt2 * Math.Sqrt(halfDeviance), score);
        return Normal(
            root + (Math.Abs(root) < 0.01 ? halfSkewness / 3 : double.IsFinite(root) ? Math.Log(score / root) / root : 0));
    }

    /// <summary>
    /// Where b is vast and x tiny, the continued fraction would need the digits of 1 - x. There -log(1 - x) is gamma to within
    /// its square. Null anywhere else.
    /// </summary>
    private static LogTails? BetaNearZero(double a, double b, double odds)
    {
        double y = LogScale.OnePlus(odds), reach = Math.Max(y, (a + 1) / b);
        return (a + 1) * reach * reach < 1e-10 ? Gamma(a, (b + 0.5 * (a - 1)) * y) : null;
    }

    private static LogTails BetaFromBelow(double a, double b, double odds)
    {
        double x = odds / (1 + odds);
        var fraction = new ContinuedFraction(1);
        for (int n = 0; n < MostTerms && !fraction.HasSettled; n++)
        {
            if (n > 0)
            {
                fraction.Append(n / (a + 2 * n - 1) * (b - n) / (a + 2 * n) * x, 1);
            }

            fraction.Append(-(a + n) / (a + 2 * n) * (a + b + n) / (a + 2 * n + 1) * x, 1);
        }

        double logX = odds < 1 ? Math.Log(x) : -LogScale.OnePlus(1 / odds);
        double front = a + b > SaddlePointTerms.LargestPlainShape
            ? SaddlePointTerms.Beta(a, b, x, 1 / (1 + odds))
            : a * logX - b * LogScale.OnePlus(odds) - SpecialFunctions.BetaLn(a, b);
        return LogTails.FromBelow(Math.Min(front - Math.Log(a * fraction.Value), 0));
    }

    /// <summary>b0 + a1 / (b1 + a2 / (b2 + ...)), evaluated from the front by Lentz's method.</summary>
    private struct ContinuedFraction(double first)
    {
        private double numerators = first, denominators;

        public double Value { get; private set; } = first;

        public bool HasSettled { get; private set; }

        public void Append(double a, double b)
        {
            denominators = 1 / NonZero(b + a * denominators);
            numerators = NonZero(b + a / numerators);
            Value *= numerators * denominators;
            HasSettled = !(Math.Abs(numerators * denominators - 1) > Tolerance);
        }

        private static double NonZero(double x) => x == 0 ? 1e-300 : x;
    }
}
