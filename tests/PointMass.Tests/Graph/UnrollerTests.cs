using PointMass.Data;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Tests.Graph;

public class UnrollerTests
{
    public static TheoryData<string> Examples =>
        [.. Directory.GetDirectories(Repository.PathOf("examples")).Select(folder => new DirectoryInfo(folder).Name)];

    [Theory]
    [InlineData("four-steps", 4, 4)]
    [InlineData("nile", 102, 100)]
    [InlineData("vans", 194, 192)]
    [InlineData("volatility", 1862, 1859)]
    [InlineData("growth", 202, 200)]
    [InlineData("mixture1", 604, 600)]
    [InlineData("mixture2", 1004, 1000)]
    [InlineData("blowfly", 600, 895)]
    public void An_example_has_its_unknowns_and_observations(string name, int unknowns, int observations)
    {
        var model = Parser.Parse(File.ReadAllText(Repository.PathOf("examples", name, "model.bug")), "model.bug");
        var graph = Unroller.Unroll(model, DataCatalog.Read([Repository.PathOf("examples", name, "data.csv")]));

        Assert.Equal(unknowns, graph.Nodes.Count(node => node.Kind == NodeKind.Unknown));
        Assert.Equal(observations, graph.Nodes.Count(node => node.Kind == NodeKind.Observed));
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_unrolls_soundly_and_without_a_warning(string name)
    {
        var model = Model.Load(Repository.PathOf("examples", name, "model.bug")).Syntax;
        var data = DataCatalog.Read(Directory.GetFiles(Repository.PathOf("examples", name), "data.*"));
        var graph = Unroller.Unroll(model, data);

        AssertSound(graph);
        Assert.Empty(new Observations(model, data, graph).Warnings());
    }

    [Fact]
    public void The_order_follows_time_however_the_loops_are_written()
    {
        var graph = TestModel.Unroll(
            "for (t in 1:3) y[t] ~ dnorm(x[t], 1); for (t in 1:2) r[t] ~ dnorm(0, 1); "
                + "for (t in 1:2) x[t + 1] <- x[t] + r[t]; x[1] ~ dnorm(0, 1)",
            "y=1,2,3");

        Assert.Equal("x[1] y[1] r[1] x[2] y[2] r[2] x[3] y[3]", string.Join(' ', graph.Order.Select(graph.NameOf)));
    }

    [Fact]
    public void Data_decide_the_kind_of_each_element()
    {
        var graph = TestModel.Unroll(
            "for (t in 2:3) y[t] ~ dnorm(y[t - 1], 1); y[4] <- y[2] * 2; y[5] <- y[3] * 0", "y=1,2,NA,NA,NA,NA");

        Assert.Equal(
            [NodeKind.Fixed, NodeKind.Observed, NodeKind.Unknown, NodeKind.Fixed, NodeKind.Deterministic, NodeKind.Undefined],
            graph.Nodes.Select(node => node.Kind));
        Assert.Empty(graph.ParentsOf("y[3]"));
        Assert.Equal(4, graph.Nodes[graph.Node("y[4]")].Value);
    }

    [Theory]
    [InlineData("for (i in 1:2*(n-1)) a[i] <- i", "NA,NA,3,NA,NA,6")]
    [InlineData("for (i in c(1, 3)) a[i] <- i; for (i in 3:2) a[i] <- 0", "1,NA,3")]
    [InlineData("for (i in 1:2) for (n in i:2) a[i, n] <- n", "1,NA,2,2")]
    [InlineData("for (i in 1:last) a[i] <- y[back[i]]; for (i in 1:last) back[i] <- 4 - i; last <- length(y) - 1", "7,6")]
    [InlineData("for (i in 1:length(column)) a[i] <- column[i] * row", "2,4")]
    [InlineData("log(a[1]) <- 0; logit(a[2]) <- 0; probit(a[3]) <- 0; log(a[4:5]) <- c(0, 0)", "1,0.5,0.5,1,1")]
    [InlineData("a <- b * 2; b[] <- y[2:3]", "12,14")]
    [InlineData("var a[2, k]; data { k <- n / 2 } model { a[1, ] <- y[1:k] }", "5,NA,6,NA")]
    [InlineData(
        "data { D <- dim(y); for (i in 1:D[1]) a[i] <- y[i] - mean(y) } model { for (i in 1:D[1]) a[i] ~ dnorm(0, 1) }",
        "-1,0,1")]
    public void Statements_define_what_they_say_in_any_order(string model, string expected)
    {
        var graph = TestModel.Unroll(model, "n=4; y=5,6,7; column=2x1:1,2; row=1:2");

        Assert.Equal(TestModel.Numbers(expected), graph.Of("a", graph.KnownValues()));
    }

    [Fact]
    public void A_table_of_one_row_gives_scalars() =>
        Assert.Equal("y", TestModel.Unroll("y ~ dbin(0.5, n)", "y=1:2; n=1:5").NameOf(0));

    [Fact]
    public void A_prior_may_be_centred_on_an_observation()
    {
        var graph = TestModel.Unroll("x ~ dnorm(y, 0.01); y ~ dnorm(x, 1)", "y=7");

        Assert.Equal(7, graph.Nodes[graph.Node("x")].Arguments[0].Value);
    }

    [Theory]
    [InlineData("x[1] ~ dnorm(0, 1); y[1] ~ dnorm(x[1], 1)", "X=1:1; Y=1:2", "y[1]")]
    [InlineData("N ~ dpois(9); n ~ dpois(9)", "n=3", "n")]
    [InlineData("for (t in 1:1) y[t] ~ dpois(9); T ~ dpois(9)", "t=1:1; y=1:3", "y[1]")]
    public void A_header_in_another_case_never_observes_a_state(string model, string data, string observed)
    {
        var graph = TestModel.Unroll(model, data);

        Assert.Equal(observed, graph.NameOf(graph.Order.Single(node => graph.Nodes[node].Kind == NodeKind.Observed)));
    }

    [Fact]
    public void Instances_share_what_their_loop_does_not_change()
    {
        var graph = TestModel.Unroll("s ~ dexp(1); for (t in 1:2) x[t] ~ dnorm(t, pow(s, -2))");

        Assert.Same(graph.Nodes[graph.Node("x[1]")].Arguments[1], graph.Nodes[graph.Node("x[2]")].Arguments[1]);
    }

    /// <summary>
    /// Variables cover the nodes, and the order has each node with a law or a definition once, after its parents.
    /// </summary>
    internal static void AssertSound(NodeGraph graph)
    {
        Assert.True(
            graph.Variables.SelectMany(variable => variable.Nodes).SequenceEqual(Enumerable.Range(0, graph.Nodes.Length)));
        var placed = new HashSet<int>();
        foreach (int node in graph.Order)
        {
            Assert.True(graph.Nodes[node].Arguments.SelectMany(argument => argument.Variables()).All(parent =>
                placed.Contains(parent) && graph.Nodes[parent].Kind != NodeKind.Observed));
            Assert.True(placed.Add(node) && graph.Nodes[node].Arguments.Length > 0);
        }

        Assert.Equal(graph.Nodes.Count(node => node.Kind is not (NodeKind.Fixed or NodeKind.Undefined)), placed.Count);
    }
}
