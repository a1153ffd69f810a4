using PointMass.Data;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Tests.Graph;

public class UnrollerTests
{
    [Theory]
    [InlineData("four-steps", 4, 4)]
    [InlineData("nile", 102, 100)]
    [InlineData("vans", 194, 192)]
    [InlineData("volatility", 1862, 1859)]
    [InlineData("growth", 202, 200)]
    [InlineData("mixture1", 604, 600)]
    [InlineData("mixture2", 1004, 1000)]
    [InlineData("blowfly", 600, 895)]
    public void Every_example_unrolls_with_parents_first(string name, int unknowns, int observations)
    {
        var model = Parser.Parse(File.ReadAllText(Repository.PathOf("examples", name, "model.bug")), "model.bug");
        var graph = Unroller.Unroll(model, DataCatalog.Read([Repository.PathOf("examples", name, "data.csv")]));

        Assert.Equal(unknowns, graph.Nodes.Count(node => node.Kind == NodeKind.Unknown));
        Assert.Equal(observations, graph.Nodes.Count(node => node.Kind == NodeKind.Observed));
        var placed = new HashSet<int>();
        foreach (int node in graph.Order)
        {
            Assert.Subset(placed, graph.Nodes[node].Arguments.SelectMany(argument => argument.Variables()).ToHashSet());
            Assert.True(placed.Add(node));
        }

        Assert.Equal(graph.Nodes.Count(node => node.Kind is not (NodeKind.Fixed or NodeKind.Undefined)), placed.Count);
    }
}
