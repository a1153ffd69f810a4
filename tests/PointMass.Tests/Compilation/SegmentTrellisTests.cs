using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Numerics;
using PointMass.Symbolic;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Compilation;

/// <summary>Holds the filter in segments against a plain forward recursion on the model's own density, at every width.</summary>
public sealed class SegmentTrellisTests
{
    private const int Length = 37;

    private static readonly Dictionary<string, (string Step, double Level, double Spacing, bool IsBilinear)> Models = new()
    {
        ["normal"] = ("dnorm(0.8 * x[t - 1] + sin(t), 3)", -2, 0.25, true),
        ["normal, beyond a polynomial's range"] = ("dnorm(x[t - 1], 150)", -2, 0.25, true),
        ["normal, far from zero"] = ("dnorm(x[t - 1], 2)", 1e9, 0.25, true),
        ["mixture"] = ("dnormmix(c(sin(x[t - 1]), x[t - 1]), c(4, 0.2), c(0.7, 0.3))", -2, 0.25, true),
        ["t"] = ("dt(x[t - 1], 2, 4)", -2, 0.25, false),
        ["variance from the parent"] = ("dnorm(0, exp(x[t - 1]))", -2, 0.25, false),
        ["counts"] = ("dpois(1 + x[t - 1] / 2)", -1, 1, true),
    };

    public static IEnumerable<object[]> Cases =>
        from model in Models.Keys
        from shape in new[] { (128, 8, 16), (256, 12, 3), (256, 16, 8), (512, 8, 16) }
        select new object[] { model, shape.Item1, shape.Item2, shape.Item3 };

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_sum_and_the_chance_of_a_path_are_those_of_a_plain_recursion(string name, int bits, int cells, int segments)
    {
        // The series starts afresh in the middle. Some states are seen twice, and some never.
        var (step, level, spacing, isBilinear) = Models[name];
        string first = spacing == 1 ? "dpois(3)" : $"dnorm({level} + 1, 1)";
        var nodes = TestModel.Unroll(
            $$"""
            x[1] ~ {{first}}
            x[20] ~ {{first}}
            for (t in 2:19) { x[t] ~ {{step}} }
            for (t in 21:{{Length}}) { x[t] ~ {{step}} }
            for (k in 1:6) { y[k] ~ dt(x[at[k]] - ({{level}}), 1, 4) }
            """,
            $"y=1,2,0.5,3,1,2; at=2,2,9,19,30,{Length}");
        var model = new CompiledGraph(RewriteList.KeepingStates.Factorise(nodes), new RoutineCache((VectorWidth)bits));
        var layer = SeriesFinder.Find(model.Graph).Single(array => array.Variable.Name == "x").Layers.Single();
        var pairs = LayerTerm.AllOf(model.Graph, layer).Single(term => term.IsPair).Role;
        Assert.Equal(isBilinear, new PairForm(pairs, pairs.Family.Leaves.Length).Weights.IsBilinear);

        var (lattice, memory) = (new Lattice(Length, cells), new PassMemory());
        for (int site = 0; site < Length; site++)
        {
            lattice.Place(site, level + (4 * spacing), 3 + (site % 2), spacing == 1 ? 1 : spacing * (1 + (0.1 * (site % 3))));
        }

        double LogSum(Func<int, int?> fixedCell) => PlainSum(model.Graph, layer, lattice, fixedCell);
        var (drawn, logChances, scored) = (new int[Length], new double[2], new double[2]);
        foreach (int overlap in new[] { 0, 3, Length })
        {
            // However short the overlap, a path is drawn with the chance that it is said to have.
            var trellis = new SegmentTrellis(model, layer, cells, segments, overlap);
            double logSum = trellis.Filter(model.Graph.NewValues(), lattice, lattice.Cells, new(bits, cells), memory);
            trellis.Sample(memory, drawn, logChances);
            trellis.Filter(model.Graph.NewValues(), lattice, drawn, new(0), memory);
            trellis.Score(memory, scored);
            Assert.Equal(logChances, scored);
            if (overlap == Length)
            {
                Assert.Equal(LogSum(_ => null), logSum, 5e-3);
                Assert.Equal(LogSum(site => drawn[site]) - logSum, logChances.Sum(), 5e-3);
            }
        }
    }

    private static double PlainSum(FactorGraph graph, Layer layer, Lattice lattice, Func<int, int?> fixedCell)
    {
        var (values, terms) = (graph.NewValues(), LayerTerm.AllOf(graph, layer));
        (double Node, double LogWeight)[] before = [(0, 0)];
        for (int site = 0; site < layer.Length; site++)
        {
            var factors = terms.SelectMany(term => term.Instances.Where((_, i) => term.Sites[i] == site)
                .Select(instance => (term.Role.Family, Instance: instance))).ToList();
            double LogWeight(double parent, double child)
            {
                (values[layer.Slots[Math.Max(0, site - 1)]], values[layer.Slots[site]]) = (parent, child);
                double sum = factors.Sum(factor => factor.Family.Template.Evaluate(
                    [.. factor.Family.Leaves.Select(leaf => leaf.ValueAt(factor.Instance, values))]));
                return sum > -1e20 ? sum : -1e20;
            }

            before = [.. Enumerable.Range(0, lattice.CellCount).Where(cell => cell == (fixedCell(site) ?? cell))
                .Select(cell => lattice.NodeAt(site, cell))
                .Select(node => (node, before.Select(from => from.LogWeight + LogWeight(from.Node, node))
                    .Aggregate(Arithmetic.LogAddExp)))];
        }

        return before.Select(end => end.LogWeight).Aggregate(Arithmetic.LogAddExp);
    }
}
