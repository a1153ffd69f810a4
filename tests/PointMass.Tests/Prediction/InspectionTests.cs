using PointMass.Tests.Cli;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Prediction;

public sealed class InspectionTests : IDisposable
{
    private static readonly FitOptions Quick = new() { Chains = 2, Draws = 10_000, Seed = 1, Threads = 1 };

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_criteria_of_a_normal_mean_are_the_exact_ones()
    {
        double[] y = [0.3, -0.4, 0.1, 0.9, -0.2, 0.5, -0.7, 0.2, 0, -0.7];
        FitResult fit = Model.Parse("model { mu ~ dflat(); for (i in 1:10) { y[i] ~ dnorm(mu, 1) } }")
            .Fit(new ModelData().With("y", y), Quick);

        // The posterior is normal with mean 0 and variance 1/10, or 1/9 without one observation. Each bound is 4 errors or more.
        IReadOnlyList<ObservationCriteria> terms = fit.ComputeCriteria();
        Assert.Equal(Enumerable.Range(1, 10).Select(i => $"y[{i}]"), terms.Select(term => term.Name));
        Assert.Equal(y.Sum(value => Math.Log(2 * Math.PI) + (value * value) + 0.1), terms.Sum(term => term.MeanDeviance), 0.08);
        Assert.Equal(1, terms.Sum(term => term.PD), 0.09);
        Assert.Equal(20.0 / 9, terms.Sum(term => term.POpt), 0.25);
        Assert.Equal(y.Sum(value => -(Math.Log(2.2 * Math.PI) + (value * value / 1.1)) / 2), terms.Sum(term => term.Lppd), 0.04);
        Assert.Equal(y.Sum(value => 0.005 + (0.1 * value * value)), terms.Sum(term => term.PWaic), 0.025);
    }

    [Fact]
    public void A_multinomial_vector_is_one_observation_with_the_exact_penalty()
    {
        FitResult fit = Model.Parse("model { p[1:3] ~ ddirch(c(1, 1, 1)); y[1:3] ~ dmulti(p, 27) }")
            .Fit(new ModelData().With("y", [4.0, 9, 14]), Quick);

        // For a Dirichlet posterior with total A, the mean divergence is n (K - 1) / A. Its sd is about the same.
        ObservationCriteria term = Assert.Single(fit.ComputeCriteria());
        Assert.Equal("y[1:3]", term.Name);
        Assert.Equal(27 * 2 / 30.0, term.PD, 4 * 1.8 / Math.Sqrt(5000));
    }

    [Theory]
    [InlineData("dsum(a, b)")]
    [InlineData("sum(a, b)")]
    public void An_observed_total_adds_nothing_to_the_deviance(string law)
    {
        FitResult fit = Model.Parse($"model {{ a ~ dnorm(0, 1); b ~ dnorm(0, 1); total ~ {law}; y ~ dnorm(a, 1) }}")
            .Fit(new ModelData().With("total", 3).With("y", 1), Quick with { Draws = 50, Monitor = ["*", "deviance"] });

        Assert.All(fit.GetDraws("a")[0].Zip(fit.GetDraws("deviance")[0]), draw =>
            Assert.Equal(Math.Log(2 * Math.PI) + Math.Pow(1 - draw.First, 2), draw.Second, 1e-4));
        Assert.Equal("y", Assert.Single(fit.ComputeCriteria()).Name);
    }

    [Fact]
    public void Elements_are_listed_as_written_and_evaluated_as_far_as_the_data_go()
    {
        var model = Model.Parse("model { a ~ dexp(k); p[1:2] ~ ddirch(c(a, 1)); m[2] <- 2 * p[1]; y ~ dpois(m[2]) }");
        var data = new ModelData().With("k", 3).With("y", 1);
        Assert.Equal(
            [
                "a a Unknown ", "k k Constant ", "m[1] m[1] Undefined ", "m[2] m[2] Deterministic p[1:2]",
                "p[1] p[1:2] Unknown a", "p[2] p[1:2] Unknown a", "y y Observed m[2]",
            ],
            model.ListElements(data).Select(e => $"{e.Name} {e.Node} {e.Kind} {string.Join(' ', e.Parents)}").Order());
        Assert.Equal(double.NaN, model.ListElements(data).Single(element => element.Name == "y").LogDensity);

        var evaluated = model.ListElements(data.With("a", 2).With("p", [0.25, 0.75]));
        Assert.Equal(Math.Log(3 * 0.5 * 0.5) - 6 - 0.5, evaluated.Sum(element => element.LogDensity), 1e-12);

        var drawn = model.ListElements(data, drawSeed: 1).ToDictionary(element => element.Name, element => element.Value);
        Assert.Equal((2 * drawn["p[1]"], 1), (drawn["m[2]"], drawn["y"]));
        Assert.InRange(drawn["p[1]"], 0, 1);
    }

    [Fact]
    public void The_commands_take_a_model_file_with_functions_of_its_own()
    {
        string model = scratch.Write("model.R", """
            half <- nimbleFunction(run = function(x = double(0)) { return(x / 2) })
            code <- nimbleCode({ a ~ dunif(0, 2); y ~ dbinom(half(a), 4) })
            """);
        string data = scratch.Write("data.R", "y <- 5");
        Assert.Contains("y,y,observed,5,-Inf,", Outcome.OfGood("nodes", model, data, "--set", "a=1").Out);

        Outcome.OfGood("fit", model, scratch.Write("data.R", "y <- 1"), "--out", scratch["run"], "--seed", "1", "--no-report");
        Assert.Matches(@"criteria.csv: DIC \d\.\d, WAIC \d\.\d", Outcome.OfGood("criteria", scratch["run"]).Out);
        Assert.StartsWith("variable,mean_deviance,p_d,p_opt,lppd,p_waic", File.ReadAllText(scratch["run/criteria.csv"]));
    }
}
