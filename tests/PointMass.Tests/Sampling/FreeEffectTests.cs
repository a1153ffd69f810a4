using MathNet.Numerics.Distributions;

namespace PointMass.Tests.Sampling;

/// <summary>Default fits of models in which the usual moves stall, against dense grids.</summary>
public sealed class FreeEffectTests
{
    [Fact]
    public void Spatial_capture_recapture_agrees_with_an_integral_over_each_home()
    {
        const int Animals = 70, Traps = 12;
        var random = new Random(1);
        static double Chance(double range, double home, int trap) => 0.3 * Math.Exp(-Math.Pow((home - trap - 3) / range, 2) / 2);
        var caught = new double[Animals, Traps];
        for (int animal = 0; animal < 25; animal++)
        {
            double home = 17 * random.NextDouble();
            for (int trap = 0; trap < Traps; trap++)
            {
                caught[animal, trap] = Binomial.Sample(random, Chance(1, home, trap), 4);
            }
        }

        var fit = Model.Parse("""
            model {
              psi ~ dunif(0, 1); range ~ dunif(0.5, 2)
              for (a in 1:70) {
                z[a] ~ dbern(psi); home[a] ~ dunif(0, 17)
                for (j in 1:12) { y[a, j] ~ dbin(z[a] * 0.3 * exp(-(home[a] - j - 2)^2 / (2 * range^2)), 4) }
              }
            }
            """).Fit(new ModelData().With("y", caught), new FitOptions { Seed = 1 });

        double Row(double range, int animal) => Enumerable.Range(0, 170).Average(cell => Math.Exp(Enumerable.Range(0, Traps)
            .Sum(trap => Binomial.PMFLn(Chance(range, (cell + 0.5) / 10, trap), 4, (int)caught[animal, trap]))));
        bool IsUnseen(int animal) => Enumerable.Range(0, Traps).All(trap => caught[animal, trap] == 0);
        var points = (
            from range in Enumerable.Range(0, 50).Select(i => 0.5 + ((i + 0.5) * 0.03))
            let rows = Enumerable.Range(0, Animals)
                .Select(animal => (Seen: Row(range, animal), Absent: IsUnseen(animal) ? 1 : 0)).ToList()
            from psi in Enumerable.Range(0, 100).Select(i => (i + 0.5) / 100)
            select (range, psi, Weight: Math.Exp(100 + rows.Sum(row => Math.Log((psi * row.Seen) + ((1 - psi) * row.Absent))))))
                .ToList();
        Reference.AssertAgrees(fit, [
            Reference.OfWeighted("range", points.Select(point => (point.range, point.Weight))),
            Reference.OfWeighted("psi", points.Select(point => (point.psi, point.Weight)))]);
    }

    /// <summary>The data can do without immigrants, and most of the prior of their log rate lies where there are none.</summary>
    [Fact]
    public void A_plateau_that_is_far_wider_than_the_peak_gets_its_mass()
    {
        var fit = Model.Parse("""
            model {
              mu ~ dnorm(0, 1e-4); local ~ dnorm(1, 100); arrive <- exp(mu)
              for (t in 1:2) { n[t] ~ dpois(200 * max(local + arrive, 0.01)); y[t] ~ dpois(n[t]) }
            }
            """).Fit(new ModelData().With("y", [280, 300]), new FitOptions { Seed = 1 });

        static double Seen(double rate, int y) =>
            Enumerable.Range(200, 180).Sum(n => Poisson.PMF(200 * rate, n) * Poisson.PMF(n, y));
        var rates = Enumerable.Range(0, 600).Select(i => (i + 0.5) / 200)
            .Select(rate => (Value: rate, Likelihood: Seen(rate, 280) * Seen(rate, 300))).ToList();
        var points =
            from mu in Enumerable.Range(0, 8040).Select(i => -400 + ((i + 0.5) / 20))
            let likelihood = rates.Sum(rate => rate.Likelihood * Normal.PDF(1, 0.1, rate.Value - Math.Exp(mu)))
            select (Math.Exp(mu), Normal.PDF(0, 100, mu) * likelihood);
        Reference.AssertAgrees(fit, [Reference.OfWeighted("arrive", points.ToList())]);
    }
}
