using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Distributions;

/// <summary>Inverts any law's distribution function, in at most 64 evaluations.</summary>
internal static class Quantiles
{
    /// <summary>
    /// The least x with P(X &lt;= x) at least p; at 0 and 1, the ends of the support. NaN if p or the arguments are invalid.
    /// </summary>
    public static double Quantile(this Law law, double p, ReadOnlySpan<double> arguments) =>
        law.Quantile(p is >= 0 and <= 1 ? LogTails.FromWeights(p, 1 - p) : LogTails.Invalid, arguments);

    /// <summary>The same for a probability that is given by its tails, either of which may be too small for a double.</summary>
    public static double Quantile(this Law law, LogTails target, ReadOnlySpan<double> arguments)
    {
        if (!(target.Below <= 0 && target.Above <= 0) || double.IsNaN(law.Centre(arguments)))
        {
            return double.NaN;
        }

        if (double.IsFinite(target.Below + target.Above))
        {
            return law.Quantile(target, arguments, double.NegativeInfinity, double.PositiveInfinity);
        }

        // A count's law may have all its mass at one end, as a Poisson law of mean 0 has.
        var (lower, upper) = law.Support(Array.ConvertAll(arguments.ToArray(), Expr.Constant));
        return target.Below < 0 || double.IsNegativeInfinity(law.Tails(lower.Value, arguments).Above) ? lower.Value : upper.Value;
    }

    /// <summary>The least x from <paramref name="lower"/> to <paramref name="upper"/> whose tails reach the target.</summary>
    public static double Quantile(this Law law, LogTails target, ReadOnlySpan<double> arguments, double lower, double upper)
    {
        // Halving the count of doubles in between, not the distance, needs no bracket and no scale.
        long low = Rank(lower), high = Rank(upper);
        while (low < high)
        {
            long middle = (low & high) + ((low ^ high) >> 1);
            var tails = law.Tails(OfRank(middle), arguments);
            bool reached = target.Below < target.Above
                ? tails.Below >= target.Below && tails.Below > double.NegativeInfinity
                : tails.Above <= target.Above;
            (low, high) = reached ? (low, middle) : (middle + 1, high);
        }

        return OfRank(high);
    }

    private static long Rank(double x) =>
        x < 0 ? -BitConverter.DoubleToInt64Bits(-x) : BitConverter.DoubleToInt64Bits(Math.Abs(x));

    private static double OfRank(long rank) => Math.CopySign(BitConverter.Int64BitsToDouble(Math.Abs(rank)), rank);
}
