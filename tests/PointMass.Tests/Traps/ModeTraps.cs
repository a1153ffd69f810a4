using static PointMass.Tests.Traps.Quadrature;
using static PointMass.Tests.Traps.Trap;

namespace PointMass.Tests.Traps;

/// <summary>Posteriors whose mass is far from the priors' centres, or in several places.</summary>
internal static class ModeTraps
{
    /// <summary>A narrow distant mode: two precise readings contradict five rough ones.</summary>
    public static Trap ConflictingInstruments()
    {
        double[] y = [-2, 1, 3, -1, 0, 60, 60.03], scale = [3, 3, 3, 3, 3, 0.05, 0.05];
        return new Trap(
            """
            model {
              mu ~ dunif(-100, 100)
              far <- step(mu - 30)
              for (i in 1:length(y)) { y[i] ~ dt(mu, pow(scale[i], -2), 2) }
            }
            """,
            Observed(y).With("scale", scale),
            Moments(
                Grid(-100, 100, 20_000),
                mu => y.Zip(scale, (value, own) => -1.5 * Math.Log(2 + Math.Pow((value - mu) / own, 2))).Sum(),
                ("mu", mu => mu), ("far", mu => Step(mu - 30))));
    }

    /// <summary>A narrow distant mode: the time of a brief pulse on a wandering baseline.</summary>
    public static Trap BriefPulse()
    {
        static double Pulse(double lag) => 3 * Math.Exp(-2 * lag * lag);
        double[] y = Series(16, t => Pulse(t - 14.3) + (0.4 * Pulse(t - 7)), 0.3);
        return new Trap(
            """
            model {
              peak ~ dunif(0, 17)
              x[1] ~ dnorm(0, 1)
              for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], 100) }
              for (t in 1:length(y)) { y[t] ~ dnorm(x[t] + 3 * exp(-2 * (t - peak)^2), pow(0.3, -2)) }
            }
            """,
            Observed(y),
            Moments(
                Grid(0, 17, 1000),
                peak => LogNormal(y, t => Pulse(t - peak), (s, t) => Walk(s, t, 1, 0.1), 0.3),
                ("peak", peak => peak)));
    }

    /// <summary>A change point that must move with its reals: a rise at 4 or a fall at 12 explains the data.</summary>
    public static Trap RiseOrFall()
    {
        double[] y = Series(14, t => t is >= 4 and < 12 ? 3 : 0, 0.4);
        return new Trap(
            """
            model {
              for (t in 1:length(y)) { w[t] <- 1 }
              k ~ dcat(w[])
              jump ~ dnorm(0, 0.01)
              x[1] ~ dnorm(0, 0.04)
              for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1] + jump * equals(t, k), 4) }
              for (t in 1:length(y)) { y[t] ~ dnorm(x[t], pow(0.4, -2)) }
            }
            """,
            Observed(y),
            Moments(
                Enumerable.Range(1, y.Length),
                k => LogNormal(y, _ => 0, (s, t) => Walk(s, t, 5, 0.5) + (k > 1 && Math.Min(s, t) >= k ? 100 : 0), 0.4),
                ("k", k => k)));
    }

    /// <summary>An indicator that must move with its coefficient and with the base rate, which is integrated out here.</summary>
    public static Trap OptionalCovariate()
    {
        double[] y = [8, 11, 9, 15, 14, 19, 17, 24], u = [1, 2, 3, 4, 5, 6, 7, 8];
        double LogLikelihood(double slope) =>
            (slope * y.Zip(u, (count, at) => count * at).Sum())
            - ((1 + y.Sum()) * Math.Log(0.1 + u.Sum(at => Math.Exp(slope * at))));
        return new Trap(
            """
            model {
              used ~ dbern(0.5)
              b ~ dnorm(0, 0.01)
              rate ~ dgamma(1, 0.1)
              slope <- used * b
              for (i in 1:length(y)) { y[i] ~ dpois(rate * exp(slope * u[i])) }
            }
            """,
            Observed(y).With("u", u),
            Moments(
                Grid(-50, 50, 10_000).SelectMany(b => new[] { (Used: 0, B: b), (Used: 1, B: b) }),
                p => LogNormal(p.B, 0, 10) + LogLikelihood(p.Used * p.B),
                ("used", p => p.Used), ("slope", p => p.Used * p.B)));
    }

    /// <summary>A sign symmetry of two parameters, which the priors break only a little.</summary>
    public static Trap ProductOfTwo()
    {
        double[] y = Series(6, _ => 4, 0.5);
        return new Trap(
            """
            model {
              a ~ dnorm(0.2, 1)
              b ~ dnorm(0.1, 1)
              for (i in 1:length(y)) { y[i] ~ dnorm(a * b, 4) }
            }
            """,
            Observed(y),
            Moments(
                Grid(-7, 7, 700), a => LogNormal(a, 0.2, 1) + LogNormal(y, _ => 0.1 * a, (_, _) => a * a, 0.5), ("a", a => a)));
    }

    /// <summary>A sign symmetry of a whole path. To change sign on the way would take a step of 20 sd.</summary>
    public static Trap UnsignedWalk()
    {
        double[] y = Series(8, _ => 3, 0.3);
        return new Trap(
            """
            model {
              x[1] ~ dnorm(0.5, 0.25)
              for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], pow(0.3, -2)) }
              for (t in 1:length(y)) { y[t] ~ dnorm(abs(x[t]), 25) }
              positive <- step(x[1])
            }
            """,
            Observed(y),
            Moments(
                [-1, 1],
                sign => LogNormal(y, _ => 0.5 * sign, (s, t) => Walk(s, t, 2, 0.3), 0.2),
                ("positive", sign => Step(sign))));
    }

    /// <summary>An absurd centre, about which the likelihood is flat: all has decayed before the first reading.</summary>
    public static Trap SlowDecay()
    {
        double[] y = Series(10, t => 10 * Math.Exp(-0.002 * 100 * t), 0.5);
        return new Trap(
            """
            model {
              rate ~ dunif(0, 1000)
              dose ~ dnorm(10, 0.04)
              for (t in 1:length(y)) { y[t] ~ dnorm(dose * exp(-rate * 100 * t), 4) }
            }
            """,
            Observed(y),
            Moments(
                Grid(-12, Math.Log(1000), 2000).Select(Math.Exp),
                rate => Math.Log(rate)
                    + LogNormal(y, t => 10 * Math.Exp(-rate * 100 * t), (s, t) => 25 * Math.Exp(-rate * 100 * (s + t)), 0.5),
                ("rate", rate => rate)));
    }

    /// <summary>An absurd centre with no feasible start near it: all but a millionth of one prior gives a risk above 1.</summary>
    public static Trap LinearRisk()
    {
        double[] y = [2, 5, 9, 15], dose = [1000, 3000, 6000, 10_000];
        double LogBinomial(double count, double risk) =>
            risk < 1 ? (count * Math.Log(risk)) + ((20 - count) * Math.Log(1 - risk)) : double.NegativeInfinity;
        return new Trap(
            """
            model {
              background ~ dunif(0, 1)
              slope ~ dunif(0, 100)
              for (i in 1:length(y)) { y[i] ~ dbin(background + slope * dose[i], 20) }
            }
            """,
            Observed(y).With("dose", dose),
            Moments(
                from background in Grid(0, 1, 300) from slope in Grid(0, 1e-4, 100) select (background, slope),
                p => y.Zip(dose, (count, own) => LogBinomial(count, p.background + (p.slope * own))).Sum(),
                ("background", p => p.background), ("slope", p => p.slope)));
    }
}
