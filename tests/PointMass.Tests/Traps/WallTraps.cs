using static PointMass.Tests.Traps.Quadrature;
using static PointMass.Tests.Traps.Trap;

namespace PointMass.Tests.Traps;

/// <summary>Posteriors with much of their mass where floating point, or a rewriting into levels, cannot follow.</summary>
internal static class WallTraps
{
    /// <summary>Beta values at 1: the failures before three successes, which are nearly always none.</summary>
    public static Trap SureSuccesses()
    {
        double[] y = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        return new Trap(
            """
            model {
              b ~ dunif(0.005, 1)
              for (i in 1:length(y)) {
                p[i] ~ dbeta(1, b)
                y[i] ~ dnegbin(p[i], 3)
              }
            }
            """,
            Observed(y),
            Moments(Grid(0.005, 1, 1000), b => y.Sum(count => LogRising(b, count) - LogRising(1 + b, 3 + count)), ("b", b => b)));
    }

    /// <summary>Dirichlet values at 0 and 1: each animal eats one of three foods, and the concentration is unknown.</summary>
    public static Trap SpecialistDiets()
    {
        double[,] y = { { 8, 0, 0 }, { 0, 8, 0 }, { 8, 0, 0 }, { 0, 0, 8 }, { 0, 8, 0 } };
        return new Trap(
            """
            model {
              c ~ dunif(0.002, 0.5)
              for (k in 1:3) { alpha[k] <- c }
              for (i in 1:5) {
                p[i, 1:3] ~ ddirch(alpha[])
                y[i, 1:3] ~ dmulti(p[i, 1:3], 8)
              }
            }
            """,
            new ModelData().With("y", y),
            Moments(Grid(0.002, 0.5, 1000), c => 5 * (LogRising(c, 8) - LogRising(3 * c, 8)), ("c", c => c)));
    }

    /// <summary>Tiny gamma steps, each with a count of its own. Given the counts, their sum is a gamma variable.</summary>
    public static Trap CountedDamage()
    {
        double[] cracks = [0, 0, 3, 0, 0, 0];
        double LogDensity(double shape, double total)
        {
            double all = (6 * shape) + 3;
            return cracks.Sum(count => LogRising(shape, count)) - LogRising(1, all - 1)
                + ((all - 1) * Math.Log(total)) - (4 * total) + LogNormal(1001, 1000 + total, 0.5);
        }

        return new Trap(
            """
            model {
              shape ~ dunif(0.01, 0.3)
              x[1] <- 1000
              for (t in 1:6) {
                e[t] ~ dgamma(shape, 1)
                x[t + 1] <- x[t] + e[t]
                cracks[t] ~ dpois(3 * e[t])
              }
              last <- x[7]
              y ~ dnorm(last, 4)
            }
            """,
            new ModelData().With("cracks", cracks).With("y", 1001),
            Moments(
                from shape in Grid(0.01, 0.3, 100) from total in Grid(0, 5, 200) select (shape, total),
                p => LogDensity(p.shape, p.total),
                ("shape", p => p.shape), ("last", p => 1000 + p.total)));
    }

    /// <summary>Tiny gamma steps in a hazard that is always survived, which leaves them independent gamma variables.</summary>
    public static Trap RisingHazard() => new(
        """
        model {
          shape ~ dunif(0.01, 0.5)
          hazard[1] <- 2
          for (t in 2:length(y)) {
            e[t] ~ dgamma(shape, 1)
            hazard[t] <- hazard[t - 1] + e[t]
          }
          for (t in 1:length(y)) { y[t] ~ dbern(exp(-hazard[t])) }
        }
        """,
        Observed([1, 1, 1, 1, 1, 1, 1]),
        Moments(
            Grid(0.01, 0.5, 500),
            shape => -shape * Enumerable.Range(1, 6).Sum(later => Math.Log(1 + later)),
            ("shape", shape => shape)));

    /// <summary>An sd with mass near 0: effects that hardly differ, about a large mean.</summary>
    public static Trap IdenticalBatches()
    {
        double[] y = Series(6, _ => 500, 1.5);
        return new Trap(
            """
            model {
              log_sd ~ dunif(-60, 3)
              mu ~ dnorm(500, 0.01)
              for (i in 1:length(y)) {
                batch[i] ~ dnorm(mu, exp(-2 * log_sd))
                y[i] ~ dnorm(batch[i], 1)
              }
            }
            """,
            Observed(y),
            Moments(
                Grid(-60, 3, 630),
                log => LogNormal(y, _ => 500, (s, t) => 100 + (s == t ? Math.Exp(2 * log) : 0), 1),
                ("log_sd", log => log)));
    }

    /// <summary>An sd with mass near 0: a stationary series whose sd has a gamma prior of small shape.</summary>
    public static Trap QuietAutoregression()
    {
        double[] y = Series(10, _ => 20, 1);
        return new Trap(
            """
            model {
              s ~ dgamma(0.05, 1)
              log_sd <- log(s)
              x[1] ~ dnorm(20, 0.64 / s^2)
              for (t in 2:length(y)) { x[t] ~ dnorm(20 + 0.6 * (x[t - 1] - 20), 1 / s^2) }
              for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 1) }
            }
            """,
            Observed(y),
            Moments(
                Grid(-300, 3, 1500),
                log => (0.05 * log) - Math.Exp(log)
                    + LogNormal(y, _ => 20, (s, t) => Math.Exp(2 * log) * Math.Pow(0.6, Math.Abs(s - t)) / 0.64, 1),
                ("log_sd", log => log)));
    }

    /// <summary>A step that is not invertible, because two innovations give each level.</summary>
    public static Trap SquaredShocks() => ThreeSteps("0.5 * x[t] + e[t] * e[t]", (x, e) => (0.5 * x) + (e * e), [1.5, 2.5, 1.2]);

    /// <summary>A step that is not invertible, because many innovations give an empty store.</summary>
    public static Trap EmptyingStore() => ThreeSteps("max(0, x[t] + e[t])", (x, e) => Math.Max(0, x + e), [-0.3, 0.1, 1.4]);

    private static Trap ThreeSteps(string written, Func<double, double, double> step, double[] y)
    {
        double[] grid = Grid(-4.5, 5, 56);
        double LogDensity(double first, double second, double third)
        {
            double x2 = step(0.5, first), x3 = step(x2, second), x4 = step(x3, third);
            return LogNormal(first, 0.3, 1) + LogNormal(second, 0.3, 1) + LogNormal(third, 0.3, 1)
                + LogNormal(y[0], x2, 1) + LogNormal(y[1], x3, 1) + LogNormal(y[2], x4, 1);
        }

        return new Trap(
            $$"""
            model {
              x[1] <- 0.5
              for (t in 1:3) {
                e[t] ~ dnorm(0.3, 1)
                x[t + 1] <- {{written}}
                y[t] ~ dnorm(x[t + 1], 1)
              }
            }
            """,
            Observed(y),
            Moments(
                from first in grid from second in grid from third in grid select (first, second, third),
                e => LogDensity(e.first, e.second, e.third),
                ("e[1]", e => e.first), ("e[2]", e => e.second), ("e[3]", e => e.third)));
    }
}
