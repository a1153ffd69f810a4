using MathNet.Numerics.Distributions;

namespace PointMass.Tests.Prediction;

public class PointwiseTests
{
    private static readonly FitResult Fit = Model.Parse("""
        model {
          rate ~ dgamma(2, 1)
          for (t in 1:4) { mean[t] <- t * rate; y[t] ~ dpois(mean[t]) }
          p[1:3] ~ ddirch(c(1, 1, 1))
          for (i in 1:2) { ages[i, 1:3] ~ dmulti(p[], 6) }
        }
        """).Fit(
        new ModelData().With("y", [1, double.NaN, 7, 9]).With("ages", new double[,] { { 1, 2, 3 }, { 6, 0, 0 } }),
        new FitOptions { Seed = 1, Draws = 4000, Chains = 2 });

    [Fact]
    public void Log_likelihoods_are_the_densities_at_each_draw_and_a_vector_counts_once()
    {
        var values = Fit.LogLikelihood();
        Assert.Equal(["y[1]", "y[3]", "y[4]", "ages[1,1:3]", "ages[2,1:3]"], values.Names);
        Assert.Equal(Poisson.PMFLn(3 * Fit.GetDraws("rate")[1][5], 7), values.GetDraws("y[3]")[1][5], 1e-9);
        double[] p = [.. Enumerable.Range(1, 3).Select(k => Fit.GetDraws($"p[{k}]")[1][5])];
        Assert.Equal(new Multinomial(p, 6).ProbabilityLn([1, 2, 3]), values.GetDraws("ages[1,1:3]")[1][5], 1e-6);
    }

    [Fact]
    public void A_partly_missing_vector_has_the_density_of_its_observed_part_in_its_own_place()
    {
        var fit = Model.Parse("model { m ~ dnorm(0, 1); for (t in 1:3) { y[t, 1:2] ~ dmnorm.vcov(c(m, 2 * m), V) } }").Fit(
            new ModelData().With("y", new[,] { { double.NaN, 1.5 }, { 0, 1 }, { 0.3, double.NaN } })
                .With("V", new[,] { { 1, 0.8 }, { 0.8, 4 } }),
            new FitOptions { Seed = 1, Draws = 100, Chains = 1 });
        var values = fit.LogLikelihood();

        Assert.Equal(["y[1,1:2]", "y[2,1:2]", "y[3,1:2]"], values.Names);
        Assert.Equal(Normal.PDFLn(2 * fit.GetDraws("m")[0][5], 2, 1.5), values.GetDraws("y[1,1:2]")[0][5], 1e-9);
    }

    [Fact]
    public void Replicates_follow_the_conjugate_predictive_law()
    {
        // The rate is gamma(19, 9), so y[4] is negative binomial. The shares are Dirichlet(8, 3, 4).
        var replicates = Fit.Replicate();
        double mean = 4 * 19 / 9.0, sd = Math.Sqrt(mean * (1 + 4 / 9.0));
        Assert.Equal(mean, replicates["y[4]"].Mean, 5 * replicates["y[4]"].Mcse);
        Assert.Equal(sd, replicates["y[4]"].Sd, 5 * replicates["y[4]"].Mcse);
        Assert.Equal(6 * 4 / 15.0, replicates["ages[2,3]"].Mean, 5 * replicates["ages[2,3]"].Mcse);
        Assert.Equal(6, Enumerable.Range(1, 3).Sum(k => replicates.GetDraws($"ages[2,{k}]")[0][9]));
        Assert.DoesNotContain("y[2]", replicates.Names);
    }

    [Fact]
    public void Multinomial_counts_are_replicated_though_the_model_uses_them_elsewhere()
    {
        // The shares are Dirichlet(2, 1, 8), and the category of no weight stays empty.
        var replicates = Model.Parse("model { p[1:3] ~ ddirch(c(1, 1, 1)); y ~ dmulti(c(p, 0), n); n <- sum(y) }")
            .Fit(new ModelData().With("y", [1, 0, 7, 0]), new FitOptions { Seed = 1, Draws = 2000, Chains = 2 }).Replicate();

        Assert.Equal(8 * 1 / 11.0, replicates["y[2]"].Mean, 5 * replicates["y[2]"].Mcse);
        Assert.Equal(8 * 8 / 11.0, replicates["y[3]"].Mean, 5 * replicates["y[3]"].Mcse);
        Assert.Equal(8, Enumerable.Range(1, 3).Sum(k => replicates.GetDraws($"y[{k}]")[0][9]));
    }

    [Fact]
    public void Variables_can_be_chosen_among_the_observed_ones()
    {
        Assert.Equal(["y[1]", "y[3]", "y[4]"], Fit.Replicate(["y"]).Names);
        Assert.Contains("Choose among y, ages", Assert.Throws<InputException>(() => Fit.LogLikelihood(["rate"])).Message);
    }
}
