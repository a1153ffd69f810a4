using MathNet.Numerics;

namespace PointMass.Tests.FiniteStates;

/// <summary>Whole fits of models with finite states, and which of them are summed out.</summary>
public class SummedFitTests
{
    private const string Survival = """
        for (i in 1:4) {
          z[i, 1] <- 1
          for (t in 2:4) { z[i, t] ~ dbern(phi * z[i, t - 1]); y[i, t] ~ dbern(p * z[i, t]) }
        }
        """;

    private static readonly FitOptions Short = new() { Chains = 1, Draws = 20, Warmup = 20, Seed = 1 };

    private static readonly ModelData Histories =
        new ModelData().With("y", new double[,] { { 1, 0, 1, 0 }, { 1, 0, 0, 0 }, { 1, 0, 1, 0 }, { 1, 1, 1, 1 } });

    [Fact]
    public void The_description_counts_the_distinct_rows()
    {
        var z = Parse($"phi ~ dunif(0, 1); p ~ dunif(0, 1); {Survival}").Describe(Histories)
            .Unknowns.Single(array => array.Name == "z");
        Assert.Equal("summed out", z.Moves);
        Assert.Contains("4 rows, 3 of them distinct", z.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void Other_samplers_keep_the_states()
    {
        var model = Parse($"phi ~ dunif(0, 1); p ~ dunif(0, 1); {Survival}");
        foreach (var sampler in new SamplerOptions[] { new ParticleGibbsSampler(), new PmpmhSampler() })
        {
            Assert.NotEqual("summed out", model.Describe(Histories, sampler).Unknowns.Single(array => array.Name == "z").Moves);
        }
    }

    [Fact]
    public void States_are_drawn_when_no_other_unknown_is_left()
    {
        var fit =
            Parse($"phi <- 0.8; p <- 0.5; {Survival}").Fit(Histories, new FitOptions { Chains = 1, Draws = 4000, Seed = 1 });

        // Alive and missed, against dead: 0.4 to 0.2.
        Assert.Equal(2 / 3.0, fit["z[1,4]"].Mean, 5 * Math.Sqrt(2 / 9.0 / 4000));
        Assert.Equal(1, fit["z[1,2]"].Mean);
    }

    [Fact]
    public void Each_animal_has_a_log_likelihood_of_its_own()
    {
        var fit = Parse($"phi ~ dunif(0, 1); p ~ dunif(0, 1); {Survival}").Fit(Histories, Short with { Monitor = ["phi", "p"] });
        var rows = fit.LogLikelihoodByRow();
        Assert.Equal(["y[1,2:4]", "y[2,2:4]", "y[3,2:4]", "y[4,2:4]"], rows.Names);
        Assert.Equal(3 * Math.Log(fit.GetDraws("phi")[0][7] * fit.GetDraws("p")[0][7]), rows.GetDraws("y[4,2:4]")[0][7], 1e-9);

        var plain = Parse("m ~ dnorm(0, 1); y ~ dnorm(m, 1)").Fit(new ModelData().With("y", 1), Short);
        Assert.Contains("has no rows", Assert.Throws<InputException>(() => plain.LogLikelihoodByRow())
            .Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Starting_values_for_summed_states_are_accepted()
    {
        var start = new ModelData().With("z", new[,]
        {
            { double.NaN, 1, 1, 1 }, { double.NaN, 1, 1, 1 }, { double.NaN, 1, 1, 1 }, { double.NaN, 1, 1, 1 },
        });
        var fit = Parse($"phi ~ dunif(0, 1); p ~ dunif(0, 1); {Survival}").Fit(Histories, Short with { Initial = start });
        Assert.Equal(1, fit["z[4,4]"].Mean);
    }

    [Theory]
    [InlineData("z[i] ~ dbern(q); y[i] ~ dunif(0, q + z[i])", "y[2] = 7 is impossible")]
    [InlineData("z[i] ~ dpois(q); y[i] ~ dbin(0 * q, z[i])", "is impossible")]
    public void Data_that_no_parameters_make_possible_are_named(string row, string expected)
    {
        var model = Parse($"q ~ dunif(0, 1); for (i in 1:3) {{ {row} }}");
        string message = Assert.Throws<InputException>(() => model.Fit(new ModelData().With("y", [1, 7, 1]), Short)).Message;
        Assert.Contains("the observation y[", message, StringComparison.Ordinal);
        Assert.Contains(expected, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("x[1] ~ dnorm(0, 1); for (t in 2:9) { x[t] ~ dnorm(x[t - 1], 1) }", "ilogit(x[t])")]
    [InlineData("q ~ dunif(0, 1)", "q * step(mean(z[, t - 1]) - 0.5)")]
    public void Series_that_would_cost_a_grid_or_are_too_tied_stay_in_the_chain(string priors, string chance)
    {
        int rows = chance.Contains("mean", StringComparison.Ordinal) ? 30 : 2;
        var model = Parse($$"""
            {{priors}}
            for (i in 1:{{rows}}) {
              z[i, 1] ~ dbern(0.5)
              for (t in 2:9) { z[i, t] ~ dbern(0.3 * z[i, t - 1] + 0.5 * {{chance}}); y[i, t] ~ dnorm(z[i, t], 1) }
            }
            """);
        var z = model.Describe(new ModelData().With("y", new double[rows, 9])).Unknowns.Single(array => array.Name == "z");
        Assert.NotEqual("summed out", z.Moves);
    }

    [Theory]
    [InlineData("N[i] ~ dpois(4 * z[i]); y[i] ~ dbin(0.4, N[i])")]
    [InlineData("N[i] ~ dpois(4); y[i] ~ dbin(0.4 * z[i], N[i])")]
    public void Counts_are_summed_out_below_indicators_that_are_not(string counts)
    {
        double[] y = [0, 0, 3, 0, 1, 0, 4, 0, 0, 2];
        var fit = Parse($"psi ~ dunif(0, 1); for (i in 1:10) {{ z[i] ~ dbern(psi); {counts} }}")
            .Fit(new ModelData().With("y", y), new FitOptions { Chains = 2, Seed = 1 });

        static double Likelihood(double psi) => Math.Pow(psi, 4) * Math.Pow(1 - psi + (psi * Math.Exp(-1.6)), 6);
        double mean =
            Integrate.OnClosedInterval(psi => psi * Likelihood(psi), 0, 1) / Integrate.OnClosedInterval(Likelihood, 0, 1);
        Assert.Equal(mean, fit["psi"].Mean, 5 * fit["psi"].Mcse);
        Assert.Equal(3 + 2.4, fit["N[3]"].Mean, 5 * fit["N[3]"].Mcse);
    }

    private static Model Parse(string statements) => Model.Parse($"model {{\n{statements}\n}}");
}
