using MathNet.Numerics.Distributions;

namespace PointMass.Tests.Moves;

/// <summary>Exact posteriors of series that move together, with every kind of law that a guided filter draws from.</summary>
internal static class CoupledPosteriors
{
    /// <summary>
    /// Two rows that grow by random factors, each with its own standard deviation, about a trend that they share.
    /// </summary>
    public static ExactPosterior Panel() => new("""
        trend ~ dnorm(1.1, 100)
        for (s in 1:2) {
          swing[s] ~ dunif(0, 0.4)
          size[s, 1] ~ dunif(2, 4)
          for (t in 2:4) {
            factor[s, t] ~ dnorm(trend, pow(swing[s], -2))
            size[s, t] <- factor[s, t] * size[s, t - 1]
          }
          y[s] ~ dnorm(size[s, 4], 1)
          z[s] ~ dnorm(size[s, 2], 1)
        }
        """, "y=5,3; z=3,3.5", ["trend", "swing", "size"], random =>
    {
        double trend = Normal.Sample(random, 1.1, 0.1);
        double[] swings = [0.4 * random.NextDouble(), 0.4 * random.NextDouble()], sizes = new double[8];
        for (int i = 0; i < 8; i++)
        {
            sizes[i] =
                i < 2 ? ContinuousUniform.Sample(random, 2, 4) : sizes[i - 2] * Normal.Sample(random, trend, swings[i % 2]);
        }

        return ([trend, .. swings, .. sizes], ExactPosterior.Closeness([3, 3.5, 5, 3], [.. sizes[2..4], .. sizes[6..]], 1));
    });

    /// <summary>Rows of small counts, far from normal, about a mean that the normal approximation takes with them.</summary>
    public static ExactPosterior PanelWithMean() => new("""
        mean ~ dnorm(0, 1); sd ~ dunif(0.5, 1.5)
        for (s in 1:2) {
          x[s, 1] ~ dnorm(mean, 1)
          for (t in 2:3) { x[s, t] ~ dnorm(mean + 0.5 * x[s, t - 1], pow(sd, -2)) }
          y[s] ~ dpois(exp(x[s, 1]))
          z[s] ~ dpois(exp(x[s, 3]))
        }
        """, "y=0,1; z=1,0", ["mean", "sd", "x"], random =>
    {
        var (mean, sd, x) = (Normal.Sample(random, 0, 1), 0.5 + random.NextDouble(), new double[6]);
        for (int i = 0; i < 6; i++)
        {
            x[i] = i < 2 ? Normal.Sample(random, mean, 1) : Normal.Sample(random, mean + (0.5 * x[i - 2]), sd);
        }

        // The chance of a count of 1 is at most 1 / e.
        double logChance = 2 + x[1] + x[4] - Math.Exp(x[0]) - Math.Exp(x[1]) - Math.Exp(x[4]) - Math.Exp(x[5]);
        return ([mean, sd, .. x], Math.Exp(logChance));
    });

    /// <summary>A correlated walk that is seen between its steps, with heavy-tailed errors of unknown scale.</summary>
    public static ExactPosterior Track() => new("""
        sd ~ dunif(0.3, 1.5); scale ~ dunif(0.7, 2)
        for (t in 1:2) { x[t] ~ dnorm(0, 1) }
        for (t in 3:4) { x[t] ~ dnorm(1.5 * x[t - 1] - 0.5 * x[t - 2], pow(sd, -2)) }
        for (t in 2:4) { y[t - 1] ~ dt((x[t - 1] + x[t]) / 2, pow(scale, -2), 3) }
        """, "y=0.5,-1,1.5", ["sd", "scale", "x"], random =>
    {
        var (sd, scale) = (ContinuousUniform.Sample(random, 0.3, 1.5), ContinuousUniform.Sample(random, 0.7, 2));
        double[] x = [Normal.Sample(random, 0, 1), 0, 0, 0], y = [0.5, -1, 1.5];
        double chance = 1;
        for (int t = 1; t < 4; t++)
        {
            x[t] = t == 1 ? Normal.Sample(random, 0, 1) : Normal.Sample(random, (1.5 * x[t - 1]) - (0.5 * x[t - 2]), sd);
            chance *= StudentT.PDF((x[t - 1] + x[t]) / 2, scale, 3, y[t - 1]) / StudentT.PDF(0, 0.7, 3, 0);
        }

        return ([sd, scale, .. x], chance);
    });

    /// <summary>A series of second order that counts see through an unknown factor.</summary>
    public static ExactPosterior ScaledField() => new("""
        sigma ~ dunif(0.2, 1.5); rho ~ dunif(0, 0.9); x[1] ~ dnorm(0, 1); x[2] ~ dnorm(0, 1)
        for (t in 3:4) { x[t] ~ dnorm(rho * (x[t - 1] - x[t - 2]), 1) }
        for (t in 1:3) { y[t] ~ dpois(exp(sigma * (x[t] + 2 * x[t + 1]) / 3)) }
        """, "y=2,0,3", ["sigma", "rho", "x"], random =>
    {
        var (sigma, rho) = (ContinuousUniform.Sample(random, 0.2, 1.5), ContinuousUniform.Sample(random, 0, 0.9));
        double[] x = [Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1), 0, 0];
        for (int t = 2; t < 4; t++)
        {
            x[t] = Normal.Sample(random, rho * (x[t - 1] - x[t - 2]), 1);
        }

        double ChanceOf(int t, int count) => Poisson.PMF(Math.Exp(sigma * (x[t] + (2 * x[t + 1])) / 3), count);
        return ([sigma, rho, .. x], ChanceOf(0, 2) / Poisson.PMF(2, 2) * ChanceOf(1, 0) * ChanceOf(2, 3) / Poisson.PMF(3, 3));
    });

    /// <summary>A count that starts from a table with no weight at its low end, and comes near 0.</summary>
    public static ExactPosterior Flock() => new("""
        growth ~ dunif(0.4, 0.9)
        N[1] ~ dcat(weights[])
        for (t in 2:4) { N[t] ~ dpois(1 + growth * N[t - 1]) }
        for (t in 1:4) { y[t] ~ dnorm(N[t], 0.04) }
        """, $"y=9,8,5,4; weights=0,0,0,{string.Join(',', Enumerable.Repeat(1, 17))}", ["growth", "N"], random =>
    {
        double growth = ContinuousUniform.Sample(random, 0.4, 0.9);
        double[] counts = [random.Next(4, 21), 0, 0, 0];
        for (int t = 1; t < 4; t++)
        {
            counts[t] = Poisson.Sample(random, 1 + (growth * counts[t - 1]));
        }

        return ([growth, .. counts], ExactPosterior.Closeness([9, 8, 5, 4], counts, 0.04));
    });

    /// <summary>
    /// A share, a rate and a truncated stock that drive each other, and counts that are often at 0 or at their size.
    /// </summary>
    public static ExactPosterior Bounded()
    {
        int[] y = [1, 0, 2];
        return new("""
            pull ~ dunif(2, 6)
            share[1] ~ dbeta(2, 2)
            rate[1] ~ dgamma(2, 1)
            stock[1] ~ dlnorm(0, 4)
            for (t in 2:3) {
              share[t] ~ dbeta(1 + pull * share[t - 1], 1 + pull * (1 - share[t - 1]))
              rate[t] ~ dgamma(pull, pull / (0.5 + stock[t - 1] * share[t - 1]))
              stock[t] ~ dnorm(rate[t] - 0.5 * alive[t - 1], 1) T(0, )
            }
            for (t in 1:3) {
              alive[t] ~ dbin(share[t], 2)
              y[t] ~ dpois(0.2 + alive[t] * stock[t])
            }
            """, $"y={string.Join(',', y)}", ["pull", "share", "rate", "stock", "alive"], random =>
        {
            double pull = ContinuousUniform.Sample(random, 2, 6), chance = 1 / (0.37 * 0.28);
            double[] share = [Beta.Sample(random, 2, 2), 0, 0], rate = [Gamma.Sample(random, 2, 1), 0, 0];
            double[] stock = [LogNormal.Sample(random, 0, 0.5), 0, 0], alive = new double[3];
            for (int t = 0; t < 3; t++)
            {
                if (t > 0)
                {
                    share[t] = Beta.Sample(random, 1 + (pull * share[t - 1]), 1 + (pull * (1 - share[t - 1])));
                    rate[t] = Gamma.Sample(random, pull, pull / (0.5 + (stock[t - 1] * share[t - 1])));
                    stock[t] = Normal.Samples(random, rate[t] - (0.5 * alive[t - 1]), 1).First(draw => draw > 0);
                }

                alive[t] = Binomial.Sample(random, share[t], 2);
                chance *= Poisson.PMF(0.2 + (alive[t] * stock[t]), y[t]);
            }

            return ([pull, .. share, .. rate, .. stock, .. alive], chance);
        });
    }

    /// <summary>A series whose scale is in no law: it multiplies standard shocks in the step.</summary>
    public static ExactPosterior ScaledShocks()
    {
        double[] y = [2, 3, 1, 4];
        return new("""
            sigma ~ dunif(0, 0.8)
            N[1] ~ dgamma(8, 4)
            for (t in 1:3) {
              shock[t] ~ dnorm(0, 1)
              N[t + 1] <- N[t] * exp(0.4 - 0.1 * N[t] + sigma * shock[t])
            }
            for (t in 1:4) { y[t] ~ dnorm(N[t], 0.7) }
            """, $"y={string.Join(',', y)}", ["sigma", "shock", "N"], random =>
        {
            double sigma = ContinuousUniform.Sample(random, 0, 0.8);
            double[] shock = [.. Normal.Samples(random, 0, 1).Take(3)], n = [Gamma.Sample(random, 8, 4), 0, 0, 0];
            for (int t = 0; t < 3; t++)
            {
                n[t + 1] = n[t] * Math.Exp(0.4 - (0.1 * n[t]) + (sigma * shock[t]));
            }

            return ([sigma, .. shock, .. n], ExactPosterior.Closeness(y, n, 0.7));
        });
    }
}
