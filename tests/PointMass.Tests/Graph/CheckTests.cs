using PointMass.Graph;

namespace PointMass.Tests.Graph;

public class CheckTests
{
    private const string Level = "for (t in 1:3) { x[t] ~ dnorm(0, 1)\n count[t] ~ dpois(exp(x[t])) }\n";

    [Theory]
    [InlineData("cuont=1,2,3; year=1,2,3", "The data have 'cuont' but no 'count': is that it, misspelt?")]
    [InlineData("count_2020=1,2,3", "The data have 'count_2020' but no 'count'")]
    [InlineData("birds=1,2,3; year=1,2,3", "It seems to expect data for count. The data have birds, year.")]
    [InlineData("count=NA,NA,NA", "Every value of 'count' in the data is missing.")]
    [InlineData("", "No data were given.")]
    public void A_model_with_no_observed_node_cannot_be_fitted(string data, string cause)
    {
        string message = Assert.Throws<InputException>(Observe(Level, data).RequireSome).Message;

        Assert.StartsWith("m.bug:3:2: the model has no observed node.", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData(
        "for (t in 1:3) mass[t] ~ dnorm(x[t], 1)",
        "mas=1,2,3",
        "m.bug:4:16: 'mass' has no data, so it is an unknown. The data have 'mas'")]
    [InlineData("for (t in 1:3) mass[t] ~ dnorm(x[t], 1)", "weight=1,2,3", "'mass' has no data, so it is only predicted")]
    [InlineData("", "X=1,2,3", "'x' has no data, so it is an unknown. The data have 'X'")]
    [InlineData("z[1] ~ dnorm(0, 1)", "z=1,2,3", "2 of the 3 values of 'z' in the data have no law, z[3] among them")]
    [InlineData("for (t in 2:3-1) a[t] <- 0", "", "m.bug:4:14: ':' binds more tightly than this operator")]
    public void A_likely_slip_is_a_warning(string more, string data, string warning)
    {
        var observations = Observe(Level + more, $"count=1,2,3; {data}");

        observations.RequireSome();
        Assert.Contains(warning, Assert.Single(observations.Warnings()));
    }

    [Fact]
    public void Replicates_and_unused_columns_are_no_cause_for_warning() =>
        Assert.Empty(
            Observe(Level + "for (t in 1:3) count.rep[t] ~ dpois(exp(x[t]))", "count=1,2,3; t=1,2,3; year=1,2,3").Warnings());

    [Fact]
    public void A_column_that_is_the_size_of_another_is_no_cause_for_warning() => Assert.Empty(Observe(
        Level + "for (t in 1:3) { n[t, 1] ~ dbin(0.5, n[t, 2]) }", "count=1,2,3; n=3x2:1,0,2,4,4,5").Warnings());

    [Fact]
    public void Rows_with_ranges_of_their_own_are_no_cause_for_warning() => Assert.Empty(Observe(
        Level + "for (i in 1:3) { for (t in (i + 1):3) { z[i, t] ~ dbern(0.5) } }",
        "count=1,2,3; z=3x3:1,0,0,1,1,0,0,1,1").Warnings());

    [Fact]
    public void A_size_that_divides_but_is_always_whole_is_accepted() =>
        Assert.Null(Record.Exception(() => TestModel.Unroll("N ~ dpois(5); a ~ dbin(0.5, N * (N - 1) / 2)", "")));

    [Fact]
    public void An_impossible_node_is_shown_with_its_law_and_its_parents()
    {
        var graph = TestModel.Unroll(
            "S ~ dpois(3); R ~ dpois(3); p ~ dunif(0, 1)\nN <- S + R\n y[2] ~ dbin(p, N) T(1, )", "y=NA,17");
        double[] values = graph.At("S=4; R=5; p=0.25");
        values[graph.Node("N")] = double.NaN;

        Assert.Equal(
            "m.bug:4:2: the observation y[2] = 17 is impossible under dbin(0.25, 9) T(1, ). "
                + "Its parents: p = 0.25, N = 9. Behind them: S = 4, R = 5.",
            ImpossibleNode.Describe(graph, graph.Node("y[2]"), values));
    }

    [Fact]
    public void An_unknown_with_invalid_arguments_has_no_possible_value()
    {
        var graph = TestModel.Unroll("x ~ dnorm(0, -1)");

        Assert.Equal(
            "m.bug:2:1: x has no possible value under dnorm(0, -1). Its arguments are fixed by the model and the data.",
            ImpossibleNode.Describe(graph, 0, graph.KnownValues()));
    }

    private static Observations Observe(string model, string data) =>
        new(TestModel.Parse(model), TestModel.Data(data), TestModel.Unroll(model, data));
}
