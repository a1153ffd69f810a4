using PointMass.Graph;
using PointMass.Language;
using PointMass.Prediction;
using PointMass.Symbolic;

namespace PointMass.Tests.Graph;

/// <summary>What JAGS and NIMBLE add to plain BUGS. Fits are held against posteriors in closed form.</summary>
public class DialectTests
{
    [Theory]
    [InlineData("pnorm(1, 0, 2)", 0.691462461274013)]
    [InlineData("dbinom(1, 5, 0.3)", 0.36015)]
    [InlineData("dnorm(1, sd = 2, log = TRUE)", -1.737085713764618)]
    [InlineData("pnorm(10, lower.tail = FALSE, log.p = TRUE)", -53.23128515051247)]
    [InlineData("qnorm(0.025, 1, 2, FALSE)", 4.919927969080108)]
    [InlineData("plogis(1, 0, 2)", 0.6224593312018546)]
    [InlineData("pweibull(1, 2, 2)", 0.2211992169285951)]
    [InlineData("pgamma(2, 1, scale = 2) + pexp(1, 2, 0)", 0.7674558420651704)]
    [InlineData("dnbinom(1, 2, 0.25) + pt(1, 1)", 0.84375)]
    public void Functions_in_NIMBLE_code_take_the_arguments_of_R(string call, double expected) =>
        Assert.Equal(expected, ValueOfA($"nimbleCode({{ z ~ dnorm(0, 1)\n a <- {call} }})"), 1e-12);

    [Fact]
    public void Functions_in_other_R_code_take_those_of_JAGS()
    {
        Assert.Equal(0.9772498680518208, ValueOfA("m <- function() { z ~ dnorm(0, 1)\n a <- pnorm(1, 0, 4) }"), 1e-12);
        var error = Assert.Throws<InputException>(() => ValueOfA("nimbleCode({ z ~ dexp(1)\n a <- pnorm(1, tau = 4) })"));
        Assert.Contains("pnorm(q, mean = 0, sd = 1, lower.tail = 1, log.p = 0)", error.Message);
    }

    [Fact]
    public void A_branch_may_follow_a_counter()
    {
        var graph = TestModel.Unroll("for (t in 1:3) { if (t == 1) { a[t] <- 5 } else { a[t] <- 2 * a[t - 1] } }");

        Assert.Equal([5, 10, 20], graph.Of("a", graph.At("")));
    }

    [Fact]
    public void Zero_times_the_log_of_zero_is_zero_and_other_products_stay_plain()
    {
        var graph = TestModel.Unroll(
            "k ~ dpois(1); m ~ dexp(1); l <- log(k / m); a <- c(k * l, y * log(y / m), y * log(1 - m)); b <- m * l", "y=0");

        Assert.Equal([0, 0, 0], graph.Of("a", graph.At("k=0; m=1")));
        Assert.Equal(2 * Math.Log(2), graph.Of("a", graph.At("k=2; m=1"))[0]);
        Assert.Equal(Op.Multiply, graph.Nodes[graph.Node("b")].Definition.Op);
    }

    [Fact]
    public void A_data_block_draws_from_its_laws_and_the_same_each_time()
    {
        const string Text = "data { m ~ dunif(9, 10); for (t in 1:n) { y[t] ~ dnorm(m, 4); r[t] <- y[t] - m } }"
            + "model { for (t in 1:n) { r[t] ~ dnorm(0, 1) } }";
        NodeGraph few = TestModel.Unroll(Text, "n=3"), many = TestModel.Unroll(Text, "n=4000");
        double[] residuals = many.Of("r", many.KnownValues());

        Assert.Equal(few.Of("r", few.KnownValues()), residuals[..3]);
        Assert.Equal(0, residuals.Average(), 5 * 0.5 / Math.Sqrt(4000));
        Assert.Equal(0.25, residuals.Average(r => r * r), 5 * 0.25 * Math.Sqrt(2.0 / 4000));
    }

    [Theory]
    [InlineData("a ~ dpois(2); b ~ dpois(3); c ~ dpois(5); y ~ dsum(a, b, c)", 20, 4)]
    [InlineData("b ~ dpois(4); a ~ dbin(0.5, b); y ~ dsum(a, b)", 2, 0.5)]
    [InlineData("a ~ dgamma(2, 1); b[1] ~ dexp(1); b[2] ~ dexp(1); y ~ sum(a, b)", 3, 1.5)]
    [InlineData("a ~ dnorm(0, 1); b ~ dnorm(0, 1); y ~ dsum(a, -2 * b, 1)", 6, 1)]
    [InlineData("a ~ dpois(1); b ~ dpois(1); c ~ dpois(1); d ~ dpois(1); y ~ dsum(a, b); r ~ dsum(c, d); s ~ dsum(a, c);"
        + "t ~ dsum(b, d) } data { r <- 5; s <- 4; t <- 4", 3, 1.5)]
    [InlineData("a ~ dexp(1); y ~ dround(a, 0)", 3, 2.918023293130673)]
    [InlineData("a ~ dflat(); y ~ dnorm(a, 1)", 7, 7)]
    [InlineData("a ~ dhalfflat(); y ~ dpois(a)", 3, 4)]
    [InlineData("a ~ dflat() T(2, ); y ~ dexp(a)", 1, 10 / 3.0)]
    public void A_fit_has_the_exact_posterior_mean(string statements, double y, double expected)
    {
        var a = Model.Parse($"model {{ {statements} }}")
            .Fit(new ModelData().With("y", y), new FitOptions { Seed = 1, Draws = 2000, Chains = 2 })["a"];

        Assert.InRange(a.Mcse, 0, 0.1);
        Assert.Equal(expected, a.Mean, 5 * a.Mcse);
    }

    [Fact]
    public void An_unobserved_total_is_computed()
    {
        var graph = TestModel.Unroll("for (i in 1:2) { a[i] ~ dpois(1); b[i] ~ dpois(1) }; y ~ dsum(a, b)", "y=NA,7");

        Assert.Equal([3, 7], graph.Of("y", graph.At("a=1,4; b=2,0")));
        Assert.Equal([2, 3], graph.Of("b", graph.At("a=1,4; b=2,0")));
    }

    [Fact]
    public void A_flat_prior_needs_data()
    {
        var error = Assert.Throws<InputException>(() => Model.Parse("model { a ~ dflat(); y ~ dnorm(a, 1) }").Simulate());
        Assert.Contains("a cannot be drawn from the improper law dflat", error.Message);
        var unused = Model.Parse("model { a ~ dflat(); b ~ dexp(1); y ~ dpois(b) }");
        error = Assert.Throws<InputException>(() => unused.Describe(new ModelData().With("y", 1)));
        Assert.Contains("no observation depends on a", error.Message);
    }

    [Fact]
    public void What_the_data_block_draws_is_not_simulated()
    {
        var model = TestModel.Parse("data { y ~ dexp(1) } model { a ~ dexp(1); y ~ dexp(a) }");
        var error = Assert.Throws<InputException>(() => ObservedVariables.ToSimulate(model));

        Assert.Contains("the data block draws 'y'", error.Message);
    }

    [Fact]
    public void Counts_that_miss_their_size_are_refused_by_that_cause()
    {
        var model = Model.Parse("model { p ~ dunif(0, 1); y ~ dmulti(c(p, 1 - p), 5) }");
        var error = Assert.Throws<InputException>(() => model.Describe(new ModelData().With("y", [3, 4])));

        Assert.EndsWith("the counts that end at y[2] add up to 7, but the size of dmulti is 5.", error.Message);
    }

    [Fact]
    public void A_program_may_keep_its_own_definition_of_a_rarer_name()
    {
        var model = Model.Parse("model { y ~ dexp(1); a <- dhyper(y, 2) }")
            .With(new CustomFunction("dhyper", 2, x => x[0] * x[1]));
        var graph = model.Unroll(TestModel.Data("y=3"));

        Assert.Equal([6], graph.Of("a", graph.KnownValues()));
    }

    private static double ValueOfA(string script)
    {
        var graph = Unroller.Unroll(Parser.Parse(script, "m.R"), TestModel.Data(""));
        return graph.Nodes[graph.Node("a")].Value;
    }
}
