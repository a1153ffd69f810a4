using PointMass.Tests.Sampling;
using static PointMass.Tests.Traps.Quadrature;
using static PointMass.Tests.Traps.Trap;

namespace PointMass.Tests.Traps;

/// <summary>
/// Mixtures with vague priors, in which one component can take all the data and leave the others adrift. That plateau is over 50
/// log units down in each, so the answers leave it out.
/// </summary>
internal static class MixtureTraps
{
    /// <summary>
    /// Summed labels. The extra rate starts in the thousands, where no count is near it, and meanwhile the shift drifts away.
    /// </summary>
    public static Trap FalseCalls()
    {
        static bool IsOccupied(int site) => site % 5 < 3;
        double[] calls = [.. Repeated(400, site => IsOccupied(site) ? 7 : 3, 1.5).Select(count => Math.Round(count))];
        double[] pitch = [.. Repeated(405, site => IsOccupied(site) ? 2 : 0, 1).Skip(5)];
        static double Density(double count, double rate, double deviation) =>
            Math.Exp((count * Math.Log(rate)) - rate + LogNormal(deviation, 0, 1));
        double LogLikelihood(double psi, double extra, double shift) => calls.Zip(pitch, (count, own) =>
            Math.Log((psi * Density(count, 3 + extra, own - shift)) + ((1 - psi) * Density(count, 3, own)))).Sum();
        return new Trap(
            """
            model {
              psi ~ dunif(0, 1)
              extra ~ dunif(0, 10000)
              shift ~ dnorm(0, 1.0E-6)
              for (i in 1:length(y)) {
                z[i] ~ dbern(psi)
                y[i] ~ dpois(3 + extra * z[i])
                pitch[i] ~ dnorm(shift * z[i], 1)
              }
            }
            """,
            Observed(calls).With("pitch", pitch),
            Moments(
                from psi in Grid(0.4, 0.8, 20)
                from extra in Grid(2.5, 5.5, 20)
                from shift in Grid(1.4, 2.6, 20)
                select (psi, extra, shift),
                at => LogNormal(at.shift, 0, 1000) + LogLikelihood(at.psi, at.extra, at.shift),
                ("psi", at => at.psi), ("extra", at => at.extra), ("shift", at => at.shift)));
    }

    public static Trap FalseCallsInACrowd() => InACrowd(FalseCalls());

    public static Trap TwoSizesInACrowd() => InACrowd(TwoSizes());

    /// <summary>Summed labels. Once the upper component has the data, the lower can reach them only as the gap closes.</summary>
    public static Trap TwoSizes()
    {
        static bool IsLarge(int i) => i % 3 == 0;
        double[] y = Repeated(300, i => IsLarge(i) ? 150 : 120, 2);
        double LogLikelihood(double small, double gap, double sd) =>
            y.Select((value, i) => LogNormal(value, small + (IsLarge(i) ? gap : 0), sd)).Sum();
        return new Trap(
            """
            model {
              w ~ dunif(0, 1)
              small ~ dnorm(0, 1.0E-6)
              gap ~ dunif(0, 1000)
              sd ~ dunif(0, 100)
              for (i in 1:length(y)) {
                z[i] ~ dbern(w)
                y[i] ~ dnorm(small + gap * z[i], pow(sd, -2))
              }
            }
            """,
            Observed(y),
            [
                new Reference("w", 101.0 / 302, Math.Sqrt(101.0 * 201 / 303) / 302),
                .. Moments(
                    from small in Grid(118, 122, 30)
                    from gap in Grid(27, 33, 30)
                    from sd in Grid(1, 3, 30)
                    select (small, gap, sd),
                    at => LogNormal(at.small, 0, 1000) + LogLikelihood(at.small, at.gap, at.sd),
                    ("small", at => at.small), ("gap", at => at.gap), ("sd", at => at.sd)),
            ]);
    }

    /// <summary>A series that is too long to sum out, in three regimes that the data leave in no doubt.</summary>
    public static Trap ThreeLevels()
    {
        static int RegimeAt(int t) => t / 10 % 3;
        double[] y = Repeated(120, t => 300 + (40 * RegimeAt(t)), 2);
        Reference[] LevelOf(int regime) => Moments(
            from level in Grid(297 + (40 * regime), 303 + (40 * regime), 60) from tau in Grid(0, 1, 60) select (level, tau),
            at => -(0.99 * Math.Log(at.tau)) - (0.01 * at.tau)
                + y.Where((_, t) => RegimeAt(t) == regime).Sum(value => LogNormal(value, at.level, Math.Pow(at.tau, -0.5))),
            ($"level[{regime + 1}]", at => at.level), ($"tau[{regime + 1}]", at => at.tau));
        return new Trap(
            """
            model {
              for (k in 1:3) {
                one[k] <- 1
                moves[k, 1:3] ~ ddirch(one[])
                tau[k] ~ dgamma(0.01, 0.01)
              }
              level[1] ~ dunif(-1000, 1000)
              for (k in 2:3) {
                gap[k - 1] ~ dunif(0, 1000)
                level[k] <- level[k - 1] + gap[k - 1]
              }
              z[1] ~ dcat(one[])
              for (t in 2:length(y)) { z[t] ~ dcat(moves[z[t - 1], ]) }
              for (t in 1:length(y)) { y[t] ~ dnorm(level[z[t]], tau[z[t]]) }
            }
            """,
            Observed(y),
            [.. Enumerable.Range(0, 3).SelectMany(LevelOf)]);
    }

    /// <summary>A signal at places from 0, plus noise that repeats.</summary>
    private static double[] Repeated(int length, Func<int, double> signal, double sd)
    {
        double[] noise = Series(19, _ => 0, sd);
        return [.. Enumerable.Range(0, length).Select(i => signal(i) + noise[i % noise.Length])];
    }

    /// <summary>With unrelated parameters, which are too many for a search for modes.</summary>
    private static Trap InACrowd(Trap trap) => trap with
    {
        Text = trap.Text.Replace(
            "model {",
            "model { for (j in 1:10) { a[j] ~ dunif(0, 1); b[j] ~ dunif(0, 1); tally[j] ~ dbin((a[j] + b[j]) / 2, 10) }",
            StringComparison.Ordinal),
        Data = trap.Data.With("tally", [3.0, 5, 6, 4, 5, 7, 2, 5, 6, 4]),
    };
}
