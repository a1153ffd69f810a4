namespace PointMass.Numerics;

/// <summary>
/// Exact Poisson and binomial draws. A large count is split at the arrival, or order statistic, nearest to its mean
/// (Devroye 1986, chapter X), which leaves a count of about the square root of the size: five splits serve for 10^15.
/// </summary>
internal static class CountDraws
{
    private const double WorthSplitting = 24;

    /// <summary>Needs a mean of at least 0.</summary>
    public static double Poisson(this RandomStream random, double mean)
    {
        if (!double.IsFinite(mean))
        {
            return double.NaN;
        }

        if (mean > WorthSplitting)
        {
            double rank = Math.Floor(mean), arrival = random.Gamma(rank);
            return arrival < mean ? rank + random.Poisson(mean - arrival) : random.Binomial(rank - 1, mean / arrival);
        }

        double count = 0;
        for (double mass = Math.Exp(-mean), rest = random.Uniform() - mass; rest > 0 && mass > 0; rest -= mass)
        {
            mass *= mean / ++count;
        }

        return count;
    }

    /// <summary>Needs a whole size of at least 0, and a probability.</summary>
    public static double Binomial(this RandomStream random, double size, double p)
    {
        if (p > 0.5)
        {
            return size - random.Binomial(size, 1 - p);
        }

        if (size * p > WorthSplitting)
        {
            double rank = Math.Floor(size * p), point = random.Beta(rank, size + 1 - rank);
            return point < p
                ? rank + random.Binomial(size - rank, (p - point) / (1 - point))
                : random.Binomial(rank - 1, p / point);
        }

        double count = 0, odds = p / (1 - p), mass = Math.Exp(size * LogScale.OnePlus(-p));
        for (double rest = random.Uniform() - mass; rest > 0 && mass > 0 && count < size; rest -= mass)
        {
            mass *= odds * (size - count) / ++count;
        }

        return count;
    }
}
