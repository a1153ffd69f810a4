using PointMass.Sampling;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Sampling;

public sealed class StructureTests
{
    private static readonly string Data = $"y={string.Join(',', Enumerable.Repeat(1, 30))}";

    [Theory]
    [InlineData("blowfly", "S", "1", "path")]
    [InlineData("blowfly", "R", "6", "path")]
    [InlineData("panel", "x", "1", "path")]
    [InlineData("second-order", "x", "1 2", "path")]
    [InlineData("bivariate", "x", "1", "NUTS")]
    [InlineData("innovations", "logN", "1", "collapsed")]
    [InlineData("innovations", "r", "", "computed")]
    [InlineData("chain-binomial", "I", "1", "path")]
    [InlineData("regimes", "z", "1", "forward-backward")]
    [InlineData("mixture-indicators", "w", "", "summed out")]
    [InlineData("mixture1", "tau_obs", "", "Gibbs (gamma)")]
    public void The_examples_have_the_structure_that_their_authors_meant(string example, string name, string lags, string move)
    {
        string folder = Repository.PathOf("examples", example);
        var found = Model.Load(Path.Combine(folder, "model.bug")).Describe(ModelData.Load(Directory.GetFiles(folder, "data.*")));
        var unknown = found.Unknowns.First(unknown => unknown.Name == name);
        Assert.Equal(lags, string.Join(' ', unknown.Lags));
        Assert.Contains(move, unknown.Moves, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("x[t] <- x[t - 1] + e[t]", "")]
    [InlineData("x[t] <- 0.9 * x[t - 1] + s * e[t]", "")]
    [InlineData("m[t] <- 0.9 * x[t - 1]; x[t] <- m[t] + e[t]", "")]
    [InlineData("x[t] <- x[t - 1] + b[t - 1] + e[t]; b[t] <- b[t - 1] - 0.1 * x[t - 1] + f[t]", "")]
    [InlineData("x[t] <- max(0, x[t - 1] + e[t])", "recursion")]
    [InlineData("x[t] <- x[t - 1] + step(s - 1) * e[t]", "recursion")]
    public void Innovations_become_levels_unless_the_step_cannot_be_undone(string step, string obstacle)
    {
        var unknowns = Describe($$"""
            s ~ dunif(0, 2)
            x[1] <- 1
            b[1] <- 0
            for (t in 2:30) { e[t] ~ dnorm(0, 1); f[t] ~ dnorm(0, 1); {{step}} }
            for (t in 1:30) { y[t] ~ dnorm(x[t], 1) }
            """);
        Assert.Equal(obstacle == "", unknowns.Any(unknown => unknown is { Name: "x", Lags: [1] }));
        Assert.Contains(obstacle, unknowns.First(unknown => unknown.Name == "e").Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void A_density_of_many_states_leaves_a_series_without_a_grid()
    {
        var x = Describe("""
            x[1] ~ dnorm(0, 1)
            for (t in 2:30) { x[t] ~ dnorm(x[t - 1], 1) }
            y[1] ~ dt(sum(x), 1, 4)
            """).Single();
        Assert.Equal("normal approximation, Gaussian field, NUTS, particle-marginal, single-site", x.Moves);
        Assert.Equal("no grid, because one density ties too many of its elements together", x.Reason);
    }

    [Fact]
    public void A_series_of_too_many_layers_is_not_said_to_be_on_the_grid()
    {
        var x = Describe("""
            for (t in 1:8) { x[t] ~ dnorm(0, 1) }
            for (t in 9:30) { x[t] ~ dnorm(mean(x[(t - 8):(t - 1)]), 1) }
            for (t in 1:30) { y[t] ~ dt(x[t], 1, 4) }
            """).Single();
        Assert.DoesNotContain("path", x.Moves, StringComparison.Ordinal);
        Assert.Matches("^no grid, because .* ([5-9]|1[0-2]) turns", x.Reason);
    }

    [Fact]
    public void Nodes_that_no_data_depend_on_are_drawn_forward()
    {
        var unknowns = Describe("""
            x[1] ~ dnorm(0, 1)
            for (t in 2:40) { x[t] ~ dnorm(x[t - 1], 1) }
            for (t in 1:30) { y[t] ~ dnorm(x[t], 1) }
            """);
        Assert.Equal([(30, true), (10, false)], unknowns.Select(unknown => (unknown.Count, unknown.Moves != "drawn forward")));
    }

    private static IReadOnlyList<UnknownSummary> Describe(string text) =>
        Posterior.Compile(TestModel.Unroll(text, Data), new AutoSampler(), null).Unknowns;
}
