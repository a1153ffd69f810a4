using PointMass.Numerics;

namespace PointMass.Distributions;

/// <summary>Inverts any law's distribution function, in at most 64 evaluations.</summary>
internal static class Quantiles
{
    /// <summary>The least x with P(X &lt;= x) at least p, or NaN if p is 0 or the arguments are invalid.</summary>
    public static double Quantile(this Law law, double p, ReadOnlySpan<double> arguments) =>
        p is > 0 and <= 1 && !double.IsNaN(law.Centre(arguments))
            ? law.Quantile(LogTails.FromWeights(p, 1 - p), arguments, double.NegativeInfinity, double.PositiveInfinity)
            : double.NaN;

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
