using MathNet.Numerics.Distributions;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Tests.FiniteStates;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Moves;

/// <summary>
/// A small model, and independent draws from its posterior. They come by rejection from the prior, written out here with
/// another library's laws, and so owe nothing to the compiler or the moves.
/// </summary>
internal sealed class ExactPosterior
{
    private const int Count = 12_000;

    private readonly Lazy<double[][]> draws;

    /// <param name="text">The model.</param>
    /// <param name="data">Its data.</param>
    /// <param name="names">The variables that <paramref name="propose"/> draws, in order.</param>
    /// <param name="propose">A draw from the prior, and its likelihood as a share of a bound on it.</param>
    public ExactPosterior(string text, string data, string[] names, Func<Random, (double[] Values, double Chance)> propose)
    {
        (Text, Data, Graph) = (text, data, TestModel.Unroll(text, data));
        Nodes = [.. names.SelectMany(name => Graph.Find(name)!.Nodes)];
        draws = new(() =>
        {
            var random = new Random(1);
            return [.. Enumerable.Repeat(random, int.MaxValue).Select(propose).Where(draw => random.NextDouble() < draw.Chance)
                .Select(draw => draw.Values).Take(Count)];
        });
    }

    public static Dictionary<string, ExactPosterior> All { get; } = new()
    {
        ["real"] = Real(),
        ["counts"] = Counts(),
        ["regimes"] = Regimes(),
        ["levels"] = Levels(),
        ["stored"] = Stored(),
        ["long"] = Long(),
        ["long counts"] = LongCounts(),
    };

    /// <summary>Models that suit only some of the moves.</summary>
    public static Dictionary<string, ExactPosterior> Others { get; } = new()
    {
        ["large counts"] = LargeCounts(),
        ["table"] = Table(),
        ["ridge"] = Ridge(),
        ["products"] = RidgeTests.Products(),
        ["occupancy"] = Occupancy(),
        ["occupancy by year"] = OccupancyByYear(),
        ["tied occupancy"] = TiedPosteriors.Occupancy(),
        ["tied counts"] = TiedPosteriors.Counts(),
        ["homes"] = Homes(),
        ["calls"] = SharedTotalTests.Calls(),
        ["two modes"] = TwoModes(),
        ["change point"] = ChangePoint(),
        ["factor"] = SymmetricPosteriors.Factor(),
        ["mixture"] = SymmetricPosteriors.Mixture(),
        ["panel"] = CoupledPosteriors.Panel(),
        ["panel with a mean"] = CoupledPosteriors.PanelWithMean(),
        ["track"] = CoupledPosteriors.Track(),
        ["scaled field"] = CoupledPosteriors.ScaledField(),
        ["flock"] = CoupledPosteriors.Flock(),
        ["bounded"] = CoupledPosteriors.Bounded(),
        ["scaled shocks"] = CoupledPosteriors.ScaledShocks(),
    };

    public string Text { get; }

    public string Data { get; }

    public NodeGraph Graph { get; }

    public int[] Nodes { get; }

    /// <summary>Each draw holds the values of <see cref="Nodes"/>.</summary>
    public double[][] Draws => draws.Value;

    /// <summary>Nonlinear, with a lag of 2, and parameters for the normal and gamma Gibbs moves and the slice move.</summary>
    private static ExactPosterior Real()
    {
        double[] y = [0.5, 1.5, 0.2, 2.5, 1, 1.8];
        return new("""
            sigma ~ dunif(0.3, 1.5)
            drift ~ dnorm(0.5, 4)
            tau ~ dgamma(4, 4)
            for (t in 1:2) { x[t] ~ dnorm(0.5, 1) }
            for (t in 3:6) { x[t] ~ dnorm(drift + x[t - 2] / (1 + 0.1 * x[t - 2]^2), pow(sigma, -2)) }
            for (t in 1:6) { y[t] ~ dnorm(x[t], 0.4) }
            z ~ dnorm(drift, tau)
            """, $"y={string.Join(',', y.Select(Written))}; z=1", ["sigma", "drift", "tau", "x"], random =>
        {
            double sigma = ContinuousUniform.Sample(random, 0.3, 1.5), drift = Normal.Sample(random, 0.5, 0.5);
            double tau = Gamma.Sample(random, 4, 4);
            double[] x = new double[6];
            for (int t = 0; t < 6; t++)
            {
                x[t] = t < 2
                    ? Normal.Sample(random, 0.5, 1)
                    : Normal.Sample(random, drift + (x[t - 2] / (1 + (0.1 * x[t - 2] * x[t - 2]))), sigma);
            }

            return ([sigma, drift, tau, .. x], Closeness(y, x, 0.4) * Math.Sqrt(tau / 9) * Closeness([1], [drift], tau));
        });
    }

    /// <summary>Survivors and recruits with a delay, often at their bounds.</summary>
    private static ExactPosterior Counts()
    {
        int[] y = [3, 2, 3, 4];
        return new("""
            p ~ dbeta(6, 3)
            rate ~ dgamma(4, 8)
            S[1] ~ dbin(p, 5)
            for (t in 1:2) { R[t] ~ dpois(1) }
            for (t in 2:4) { S[t] ~ dbin(p, N[t - 1]) }
            for (t in 3:4) { R[t] ~ dpois(rate * N[t - 2]) }
            for (t in 1:4) {
              N[t] <- S[t] + R[t]
              y[t] ~ dbin(0.6, N[t])
            }
            """, $"y={string.Join(',', y)}", ["p", "rate", "S", "R"], random =>
        {
            double p = Beta.Sample(random, 6, 3), rate = Gamma.Sample(random, 4, 8), chance = 1;
            int[] s = new int[4], r = new int[4];
            for (int t = 0; t < 4; t++)
            {
                s[t] = Binomial.Sample(random, p, t == 0 ? 5 : s[t - 1] + r[t - 1]);
                double mean = t < 2 ? 1 : rate * (s[t - 2] + r[t - 2]);
                r[t] = mean == 0 ? 0 : Poisson.Sample(random, mean);
                chance *= s[t] + r[t] < y[t] ? 0 : Binomial.PMF(0.6, s[t] + r[t], y[t]) / 0.44;
            }

            return ([p, rate, .. s, .. r], chance);
        });
    }

    /// <summary>A chain of three regimes, and an indicator at each time that is summed out.</summary>
    private static ExactPosterior Regimes()
    {
        double[] y = [1, 2.5, 3.5, 1.2];
        return new("""
            stay ~ dunif(0.3, 1)
            gap ~ dgamma(10, 10)
            z[1] ~ dcat(c(1, 1, 1))
            for (t in 2:4) {
              for (k in 1:3) { P[t, k] <- ifelse(z[t - 1] == k, stay, (1 - stay) / 2) }
              z[t] ~ dcat(P[t, 1:3])
            }
            for (t in 1:4) {
              w[t] ~ dbern(0.3)
              y[t] ~ dnorm(gap * z[t] + w[t], 1)
            }
            """, $"y={string.Join(',', y.Select(Written))}", ["stay", "gap", "z", "w"], random =>
        {
            double stay = ContinuousUniform.Sample(random, 0.3, 1), gap = Gamma.Sample(random, 10, 10);
            double[] z = new double[4], w = [.. y.Select(_ => (double)Bernoulli.Sample(random, 0.3))];
            for (int t = 0; t < 4; t++)
            {
                z[t] = t == 0 ? 1 + random.Next(3)
                    : random.NextDouble() < stay ? z[t - 1] : 1 + ((z[t - 1] + random.Next(2)) % 3);
            }

            return ([stay, gap, .. z, .. w], Closeness(y, [.. z.Zip(w, (regime, extra) => (gap * regime) + extra)], 1));
        });
    }

    /// <summary>Growth by random factors, whose change of variables has a Jacobian.</summary>
    private static ExactPosterior Levels()
    {
        double[] y = [2, 3, 2.5, 4];
        return new("""
            sigma ~ dunif(0.1, 0.6)
            N[1] ~ dgamma(8, 4)
            for (t in 1:3) {
              r[t] ~ dnorm(0.1, pow(sigma, -2))
              lambda[t] <- exp(r[t])
              N[t + 1] <- N[t] * lambda[t]
            }
            for (t in 1:4) { y[t] ~ dnorm(N[t], 0.7) }
            """, $"y={string.Join(',', y.Select(Written))}", ["sigma", "r", "N"], random =>
        {
            double sigma = ContinuousUniform.Sample(random, 0.1, 0.6);
            double[] r = [.. y.Skip(1).Select(_ => Normal.Sample(random, 0.1, sigma))], n = [Gamma.Sample(random, 8, 4), 0, 0, 0];
            for (int t = 0; t < 3; t++)
            {
                n[t + 1] = n[t] * Math.Exp(r[t]);
            }

            return ([sigma, .. r, .. n], Closeness(y, n, 0.7));
        });
    }

    /// <summary>A long deterministic recursion, which is stored, beneath a series.</summary>
    private static ExactPosterior Stored()
    {
        double[] y = [1, 2, 1.5];
        return new("""
            growth ~ dunif(0.05, 0.3)
            B[1] <- 0.2
            for (t in 2:20) { B[t] <- B[t - 1] + growth * B[t - 1] * (1 - B[t - 1] / 3) }
            x[1] ~ dnorm(0, 1)
            for (t in 2:3) { x[t] ~ dnorm(0.5 * x[t - 1] + B[17 + t], 2) }
            for (t in 1:3) { y[t] ~ dnorm(x[t], 1) }
            """, $"y={string.Join(',', y.Select(Written))}", ["growth", "x"], random =>
        {
            double growth = ContinuousUniform.Sample(random, 0.05, 0.3), stock = 0.2;
            double[] x = [Normal.Sample(random, 0, 1), 0, 0];
            for (int t = 2; t <= 20; t++)
            {
                stock += growth * stock * (1 - (stock / 3));
                x[Math.Max(0, t - 18)] = t <= 18 ? x[0] : Normal.Sample(random, (0.5 * x[t - 19]) + stock, Math.Sqrt(0.5));
            }

            return ([growth, .. x], Closeness(y, x, 1));
        });
    }

    /// <summary>A series that is longer than a block of tables, observed on both sides of the block's end.</summary>
    private static ExactPosterior Long() => new("""
        sigma ~ dunif(0.5, 1.2)
        x[1] ~ dnorm(0, 1)
        for (t in 2:53) { x[t] ~ dnorm(0.7 * x[t - 1], pow(sigma, -2)) }
        for (k in 1:3) { y[k] ~ dnorm(x[at[k]], 1) }
        """, "y=1.5,-0.5,1; at=48,49,53", ["sigma", "x"], random =>
    {
        double sigma = ContinuousUniform.Sample(random, 0.5, 1.2);
        double[] x = new double[53];
        for (int t = 0; t < x.Length; t++)
        {
            x[t] = t == 0 ? Normal.Sample(random, 0, 1) : Normal.Sample(random, 0.7 * x[t - 1], sigma);
        }

        return ([sigma, .. x], Closeness([1.5, -0.5, 1], [x[47], x[48], x[52]], 1));
    });

    /// <summary>The same for counts.</summary>
    private static ExactPosterior LongCounts() => new("""
        rate ~ dunif(0.2, 0.6)
        N[1] ~ dpois(3)
        for (t in 2:51) { N[t] ~ dpois(2 + rate * N[t - 1]) }
        for (k in 1:2) { y[k] ~ dnorm(N[at[k]], 1) }
        """, "y=5,2; at=48,51", ["rate", "N"], random =>
    {
        double rate = ContinuousUniform.Sample(random, 0.2, 0.6);
        double[] n = new double[51];
        for (int t = 0; t < n.Length; t++)
        {
            n[t] = Poisson.Sample(random, t == 0 ? 3 : 2 + (rate * n[t - 1]));
        }

        return ([rate, .. n], Closeness([5, 2], [n[47], n[50]], 1));
    });

    /// <summary>An epidemic written by its flows, in which the recoveries often lie at a bound.</summary>
    private static ExactPosterior LargeCounts() => new("""
        rate ~ dunif(0.1, 0.4)
        S[1] ~ dpois(90)
        for (t in 1:3) {
          infected[t] ~ dbin(rate, S[t])
          S[t + 1] <- S[t] - infected[t]
          recovered[t] ~ dbin(0.1, infected[t])
          y[t] ~ dnorm(S[t + 1] + recovered[t], 0.01)
        }
        """, "y=70,52,45", ["rate", "S", "infected", "recovered"], random =>
    {
        double rate = ContinuousUniform.Sample(random, 0.1, 0.4);
        double[] left = [Poisson.Sample(random, 90), 0, 0, 0], infected = new double[3], recovered = new double[3];
        for (int t = 0; t < 3; t++)
        {
            infected[t] = Binomial.Sample(random, rate, (int)left[t]);
            (left[t + 1], recovered[t]) = (left[t] - infected[t], Binomial.Sample(random, 0.1, (int)infected[t]));
        }

        double[] means = [.. recovered.Select((count, t) => left[t + 1] + count)];
        return ([rate, .. left, .. infected, .. recovered], Closeness([70, 52, 45], means, 0.01));
    });

    /// <summary>Effects under products of every length, which are stored, and an unknown whose bound is another.</summary>
    private static ExactPosterior Table() => new("""
        sigma ~ dunif(0.1, 1.5)
        top ~ dunif(sigma, 3)
        for (t in 1:14) {
          e[t] ~ dnorm(2, pow(sigma, -2))
          s[t] <- ilogit(e[t])
          alive[t] <- prod(s[1:t])
          y[t] ~ dnorm(top * alive[t], 1)
        }
        """, "y=2,1,2,1,1,1,0,1,0,0,1,0,0,0", ["sigma", "top", "e"], random =>
    {
        double sigma = ContinuousUniform.Sample(random, 0.1, 1.5), top = ContinuousUniform.Sample(random, sigma, 3), alive = top;
        double[] e = [.. Enumerable.Range(0, 14).Select(_ => Normal.Sample(random, 2, sigma))];
        double[] means = Array.ConvertAll(e, effect => alive /= 1 + Math.Exp(-effect));
        return ([sigma, top, .. e], Closeness([2, 1, 2, 1, 1, 1, 0, 1, 0, 0, 1, 0, 0, 0], means, 1));
    });

    /// <summary>Flat priors, one of them on a count, and data on the sum alone.</summary>
    private static ExactPosterior Ridge() => new("""
        a ~ dunif(1, 4)
        b ~ dunif(0, 6)
        n ~ dcat(w[])
        y ~ dnorm(a + b + n / 4, 1)
        """, "y=5; w=0,1,1,1,1,1,1,1,1,1,1", ["a", "b", "n"], random =>
    {
        double a = 1 + (3 * random.NextDouble()), b = 6 * random.NextDouble(), n = random.Next(2, 12);
        return ([a, b, n], Closeness([5], [a + b + (n / 4)], 1));
    });

    /// <summary>Finite states that are summed out, which leaves two skewed parameters.</summary>
    private static ExactPosterior Occupancy() => new("""
        psi ~ dunif(0, 1)
        p ~ dbeta(2, 3)
        for (i in 1:4) { z[i] ~ dbern(psi); y[i] ~ dbin(p * z[i], 3) }
        """, "y=0,2,0,1", ["psi", "p", "z"], random =>
    {
        double psi = random.NextDouble(), p = Beta.Sample(random, 2, 3);
        int[] y = [0, 2, 0, 1];
        double[] z = Array.ConvertAll(y, _ => (double)Bernoulli.Sample(random, psi));
        return ([psi, p, .. z], y.Zip(z, (count, state) => Binomial.PMF(p * state, 3, count)).Aggregate((a, b) => a * b));
    });

    /// <summary>The same with random effects, whose scale has a funnel, and a probability that may be near 1.</summary>
    private static ExactPosterior OccupancyByYear() => new("""
        sigma ~ dunif(0, 2)
        p ~ dunif(0, 1)
        for (t in 1:3) { e[t] ~ dnorm(0.5, pow(sigma, -2)); z[t] ~ dbern(ilogit(e[t])); y[t] ~ dbin(p * z[t], 2) }
        """, "y=0,2,2", ["sigma", "p", "e", "z"], random =>
    {
        double sigma = 2 * random.NextDouble(), p = random.NextDouble();
        int[] y = [0, 2, 2];
        double[] e = Array.ConvertAll(y, _ => Normal.Sample(random, 0.5, sigma));
        double[] z = Array.ConvertAll(e, effect => (double)Bernoulli.Sample(random, 1 / (1 + Math.Exp(-effect))));
        return ([sigma, p, .. e, .. z], y.Zip(z, (count, state) => Binomial.PMF(p * state, 2, count)).Aggregate((a, b) => a * b));
    });

    /// <summary>Effects with fixed priors, which lie the further from their data the greater a parameter is.</summary>
    private static ExactPosterior Homes() => new("""
        range ~ dunif(1.5, 3)
        for (i in 1:14) { home[i] ~ dnorm(0, 1); seen[i] ~ dbern(exp(-(home[i] / range)^2 / 2)) }
        """, "seen=1,1,1,1,1,1,1,1,1,1,1,1,1,1", ["range", "home"], random =>
    {
        double range = ContinuousUniform.Sample(random, 1.5, 3);
        double[] homes = [.. Enumerable.Range(0, 14).Select(_ => Normal.Sample(random, 0, 1))];
        return ([range, .. homes], Closeness(homes, new double[14], 1 / (range * range)));
    });

    /// <summary>The sign of a loading is nearly free.</summary>
    private static ExactPosterior TwoModes() => new("""
        loading ~ dnorm(0.3, 1)
        x[1] ~ dnorm(0, 1)
        x[2] ~ dnorm(0.8 * x[1], 1)
        for (t in 1:2) { y[t] ~ dnorm(loading * x[t], 2) }
        """, "y=2,3", ["loading", "x"], random =>
    {
        double loading = Normal.Sample(random, 0.3, 1), first = Normal.Sample(random, 0, 1);
        double second = Normal.Sample(random, 0.8 * first, 1);
        return ([loading, first, second], Closeness([2, 3], [loading * first, loading * second], 2));
    });

    /// <summary>A discrete parameter, and bounded ones that must move with it.</summary>
    private static ExactPosterior ChangePoint() => new("""
        k ~ dcat(c(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1))
        early ~ dgamma(2, 1)
        late ~ dunif(0, 5)
        for (t in 1:14) { y[t] ~ dnorm(ifelse(t > k, late, early), 0.3) }
        """, "y=1,0,1,2,1,3,2,4,2,1,3,4,3,3", ["k", "early", "late"], random =>
    {
        double k = 1 + random.Next(14), early = Gamma.Sample(random, 2, 1), late = ContinuousUniform.Sample(random, 0, 5);
        double[] means = [.. Enumerable.Range(1, 14).Select(t => t > k ? late : early)];
        return ([k, early, late], Closeness([1, 0, 1, 2, 1, 3, 2, 4, 2, 1, 3, 4, 3, 3], means, 0.3));
    });

    public static double Closeness(double[] data, double[] means, double precision) =>
        Math.Exp(-precision / 2 * data.Zip(means, (datum, mean) => (datum - mean) * (datum - mean)).Sum());

    private static string Written(double number) => number.ToString(System.Globalization.CultureInfo.InvariantCulture);
}
