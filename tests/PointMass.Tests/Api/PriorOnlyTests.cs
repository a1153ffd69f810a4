using PointMass.Tests.Cli;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Api;

public sealed class PriorOnlyTests
{
    private static readonly ModelData Data = new ModelData().With("y", [5.0, 6, 7]).With("rain", [1.0, 2, 3]);

    [Fact]
    public void Observations_are_drawn_jointly_while_covariates_and_a_given_first_value_stay()
    {
        FitResult fit = Fit("b ~ dnorm(1, 1); for (t in 2:3) { rain[t] ~ dnorm(0, 1); y[t] ~ dnorm(y[t - 1] + b * rain[t], 1) }");
        AssertMean(1, fit["b"]);
        AssertMean(10, fit["y[3]"]);
        Assert.Equal(Math.Sqrt(27), fit["y[3]"].Sd, 4 * Math.Sqrt(27 / (2 * 4000.0)));
        Assert.DoesNotContain(fit.Summaries, node => node.Variable == "rain");
    }

    [Fact]
    public void A_covariate_whose_law_has_parameters_does_not_inform_them() =>
        AssertMean(0, Fit("m ~ dnorm(0, 1); for (t in 1:3) { rain[t] ~ dnorm(m, 1); y[t] ~ dnorm(rain[t], 1) }")["m"]);

    [Fact]
    public void Observations_from_the_data_block_are_left_out_too() => AssertMean(0, Model
        .Parse("data { for (t in 1:3) { z[t] <- log(y[t]) } } model { m ~ dnorm(0, 1); for (t in 1:3) { z[t] ~ dnorm(m, 1) } }")
        .Fit(Data, new() { PriorOnly = true, Seed = 1 })["z[1]"]);

    [Fact]
    public void A_constraint_stays_and_a_censoring_flag_is_drawn()
    {
        FitResult fit =
            Fit("m ~ dnorm(0, 1); ok ~ dconstraint(m > 0); z ~ dnorm(0, 1); flag ~ dinterval(z, 0)", "ok=1", "flag=1");
        AssertMean(Math.Sqrt(2 / Math.PI), fit["m"]);
        AssertMean(0.5, fit["flag"]);
    }

    [Fact]
    public void The_zeros_trick_stays_as_a_prior_and_goes_as_a_likelihood()
    {
        FitResult fit = Fit(
            "m ~ dflat(); zero ~ dpois(pow(m - 2, 2) / 2 + 10); for (t in 1:3) { zeros[t] ~ dpois(pow(y[t] - m, 2) + 10) }",
            "zero=0", "zeros=c(0,0,0)");
        AssertMean(2, Assert.Single(fit.Summaries));
        Assert.Equal(2, fit.Warnings.Count(warning => warning.Contains("zeros trick", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("m ~ dflat()", "improper")]
    [InlineData("m ~ dnorm(y[1], 1)", "with y left out")]
    public void A_model_with_no_prior_to_draw_from_is_refused(string prior, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => Fit(prior + "; for (t in 1:3) { y[t] ~ dnorm(m, 1) }")).Message,
        StringComparison.Ordinal);

    [Fact]
    public void The_run_is_an_ordinary_one_that_stays_at_the_prior()
    {
        using var scratch = new ScratchFolder();
        Outcome.OfGood(
            ["fit", .. Outcome.Example("nile"), "--prior-only", "--out", scratch["run"], "--seed", "1", "--draws", "50"]);
        Outcome.OfGood("resume", scratch["run"], "--draws", "500");
        Outcome.OfGood("forecast", scratch["run"], "--steps", "1");
        FitResult fit = Run.Open(scratch["run"]).Summarise();
        AssertMean(250, fit["sd_obs"]);
        Assert.Equal("1871", fit["y[1]"].Time);
        Outcome.Of("update", scratch["run"], "--set", "y=1", "--out", scratch["later"]).AssertRefused("from the prior");
    }

    private static void AssertMean(double expected, NodeSummary node) => Assert.Equal(expected, node.Mean, 4 * node.Mcse);

    private static FitResult Fit(string statements, params string[] constants) => Model.Parse($"model {{ {statements} }}").Fit(
        constants.Aggregate(Data, (data, constant) => data.WithAssignment(constant)), new() { PriorOnly = true, Seed = 1 });
}
