using MathNet.Numerics.Distributions;
using PointMass.Tests.Moves;

namespace PointMass.Tests.FiniteStates;

/// <summary>
/// Exact posteriors of sites that are tied strongly by a total, with so few data that the total stays uncertain.
/// </summary>
internal static class TiedPosteriors
{
    private const int Sites = 16;

    /// <summary>Colonisation rises with the share of sites occupied. Each year has a random effect.</summary>
    public static ExactPosterior Occupancy() => new("""
        psi ~ dunif(0, 1); pull ~ dunif(2, 8); sigma ~ dunif(0.2, 1)
        for (t in 1:2) { e[t] ~ dnorm(-2.5, pow(sigma, -2)); share[t] <- mean(z[, t]) }
        for (i in 1:16) {
          z[i, 1] ~ dbern(psi)
          for (t in 2:3) { z[i, t] ~ dbern(0.7 * z[i, t - 1] + (1 - z[i, t - 1]) * ilogit(e[t - 1] + pull * share[t - 1])) }
        }
        for (i in 1:4) { y[i] ~ dbern(0.1 + 0.8 * z[i, 3]); v[i] ~ dbern(0.1 + 0.8 * z[i + 4, 1]) }
        """, "y=1,1,1,1; v=0,0,0,1", ["psi", "pull", "sigma", "e", "share"], random =>
    {
        double psi = random.NextDouble(), pull = 2 + (6 * random.NextDouble()), sigma = 0.2 + (0.8 * random.NextDouble());
        double[] e = [Normal.Sample(random, -2.5, sigma), Normal.Sample(random, -2.5, sigma)], shares = new double[2];
        bool[] z = [.. Enumerable.Range(0, Sites).Select(_ => random.NextDouble() < psi)];
        double chance = Enumerable.Range(0, 4).Aggregate(1.0, (product, i) => product * (z[i + 4] == (i == 3) ? 1 : 1 / 9.0));
        for (int t = 0; t < 2; t++)
        {
            shares[t] = z.Count(occupied => occupied) / (double)Sites;
            double arrival = 1 / (1 + Math.Exp(-e[t] - (pull * shares[t])));
            z = Array.ConvertAll(z, occupied => random.NextDouble() < (occupied ? 0.7 : arrival));
        }

        return ([psi, pull, sigma, .. e, .. shares],
            z[..4].Aggregate(chance, (product, occupied) => product * (occupied ? 1 : 1 / 9.0)));
    });

    /// <summary>Gains are in proportion to the total, which is often 0, and so rules out much that its forecast allows.</summary>
    public static ExactPosterior Counts() => new("""
        lambda ~ dunif(0, 0.4); rate ~ dunif(0.01, 0.1)
        for (t in 1:2) { total[t] <- sum(N[, t]) }
        for (i in 1:16) {
          N[i, 1] ~ dpois(lambda)
          for (t in 2:3) { S[i, t] ~ dbin(0.6, N[i, t - 1]); G[i, t] ~ dpois(rate * total[t - 1]); N[i, t] <- S[i, t] + G[i, t] }
        }
        for (i in 1:6) { y[i] ~ dbern(1 - pow(0.4, N[i, 3])) }
        """, "y=0,1,0,0,0,0", ["lambda", "rate", "total"], random =>
    {
        double lambda = 0.4 * random.NextDouble(), rate = 0.01 + (0.09 * random.NextDouble());
        int Arrivals(double mean) => mean == 0 ? 0 : Poisson.Sample(random, mean);
        int[] counts = [.. Enumerable.Range(0, Sites).Select(_ => Arrivals(lambda))];
        var totals = new double[2];
        for (int t = 0; t < 2; t++)
        {
            double mean = rate * (totals[t] = counts.Sum());
            counts = Array.ConvertAll(counts, count => Binomial.Sample(random, 0.6, count) + Arrivals(mean));
        }

        return ([lambda, rate, .. totals], (1 - Math.Pow(0.4, counts[1])) * Math.Pow(0.4, counts[..6].Sum() - counts[1]));
    });
}
