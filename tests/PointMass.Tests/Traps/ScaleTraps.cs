using static PointMass.Tests.Traps.Quadrature;
using static PointMass.Tests.Traps.Trap;

namespace PointMass.Tests.Traps;

/// <summary>Posteriors with an arm towards zero variance that is seldom entered: a shelf, or the neck of a funnel.</summary>
internal static class ScaleTraps
{
    /// <summary>The shelf of a vague prior on the precision of effects, in large units.</summary>
    public static Trap VagueEffects()
    {
        double[] y = Series(8, _ => 0, 20_000);
        return new Trap(
            """
            model {
              tau ~ dgamma(0.001, 0.001)
              log_sd <- -log(tau) / 2
              for (i in 1:length(y)) {
                effect[i] ~ dnorm(0, tau)
                y[i] ~ dnorm(effect[i], 1.0E-8)
              }
            }
            """,
            Observed(y),
            Moments(
                Grid(-8, 16, 480),
                log => LogVaguePrior(log) + y.Sum(value => LogNormal(value, 0, double.Hypot(Math.Exp(log), 1e4))),
                ("log_sd", log => log)));
    }

    /// <summary>The shelf of a vague prior on how fast a regression coefficient drifts.</summary>
    public static Trap VagueDrift()
    {
        double[] u = [1, 2, 1, 3, 2, 1, 2, 3, 1, 2, 3, 2], y = Series(12, t => u[t - 1] * (5000 + (170 * t)), 1000);
        return new Trap(
            """
            model {
              tau ~ dgamma(0.001, 0.001)
              log_sd <- -log(tau) / 2
              b[1] ~ dnorm(0, 1.0E-8)
              for (t in 2:length(y)) { b[t] ~ dnorm(b[t - 1], tau) }
              for (t in 1:length(y)) { y[t] ~ dnorm(b[t] * u[t], 1.0E-6) }
            }
            """,
            Observed(y).With("u", u),
            Moments(
                Grid(-8, 12, 400),
                log => LogVaguePrior(log)
                    + LogNormal(y, _ => 0, (s, t) => u[s - 1] * u[t - 1] * Walk(s, t, 1e4, Math.Exp(log)), 1000),
                ("log_sd", log => log)));
    }

    /// <summary>A funnel: a smooth trend that may be a straight line.</summary>
    public static Trap NearlyStraightTrend()
    {
        double[] y = Series(12, t => 0.5 * t, 1);
        static double Covariance(int s, int t, double sd) =>
            (25 * (((2 - s) * (2 - t)) + ((s - 1) * (t - 1))))
            + (sd * sd * Enumerable.Range(3, Math.Max(0, Math.Min(s, t) - 2)).Sum(k => (s - k + 1) * (t - k + 1)));
        return new Trap(
            """
            model {
              s ~ dexp(1)
              log_sd <- log(s)
              for (t in 1:2) { x[t] ~ dnorm(0, 0.04) }
              for (t in 3:length(y)) { x[t] ~ dnorm(2 * x[t - 1] - x[t - 2], pow(s, -2)) }
              for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 1) }
            }
            """,
            Observed(y),
            Moments(
                Grid(-18, 3, 300),
                log => log - Math.Exp(log) + LogNormal(y, _ => 0, (s, t) => Covariance(s, t, Math.Exp(log)), 1),
                ("log_sd", log => log)));
    }

    /// <summary>A funnel that is not normal: Poisson counts with little sign of extra variation.</summary>
    public static Trap FaintOverdispersion()
    {
        double[] y = [4, 6, 5, 3, 7, 5], scores = Grid(-6, 6, 240);
        double LogMarginal(double count, double sd) => Math.Log(scores.Sum(z =>
            Math.Exp(LogNormal(z, 0, 1) + (count * sd * z) - (5 * Math.Exp(sd * z)))));
        return new Trap(
            """
            model {
              s ~ dunif(0, 2)
              log_sd <- log(s)
              for (i in 1:length(y)) {
                rate[i] ~ dlnorm(log(5), pow(s, -2))
                y[i] ~ dpois(rate[i])
              }
            }
            """,
            Observed(y),
            Moments(
                Grid(-18, Math.Log(2), 200),
                log => log + y.Sum(count => LogMarginal(count, Math.Exp(log))),
                ("log_sd", log => log)));
    }

    /// <summary>A funnel in a nonlinear series, whose scale multiplies standard shocks.</summary>
    public static Trap FaintShocks()
    {
        double[] y = [1.4, 0.3, 2.2, 1.1], shocks = Grid(-5, 5, 24);
        double Likelihood(double sd, double before, int t) => t == y.Length ? 1 : shocks.Sum(shock =>
        {
            double x = before * Math.Exp((0.3 * (1 - before)) + (sd * shock));
            return Math.Exp(LogNormal(shock, 0, 1) + LogNormal(y[t], x, 1)) * Likelihood(sd, x, t + 1);
        });
        return new Trap(
            """
            model {
              s ~ dunif(0, 0.8)
              log_sd <- log(s)
              x[1] <- 1
              for (t in 1:length(y)) {
                shock[t] ~ dnorm(0, 1)
                x[t + 1] <- x[t] * exp(0.3 * (1 - x[t]) + s * shock[t])
                y[t] ~ dnorm(x[t + 1], 1)
              }
            }
            """,
            Observed(y),
            Moments(
                Grid(-10, Math.Log(0.8), 80), log => log + Math.Log(Likelihood(Math.Exp(log), 1, 0)), ("log_sd", log => log)));
    }

    /// <summary>The density of a log sd whose precision is dgamma(0.001, 0.001).</summary>
    private static double LogVaguePrior(double logSd) => (-0.002 * logSd) - (0.001 * Math.Exp(-2 * logSd));
}
