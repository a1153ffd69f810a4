using System.Globalization;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;
using PointMass.Tests.Graph;

namespace PointMass.Tests.FiniteStates;

/// <summary>
/// One of the <see cref="StateModels"/> with data drawn from it, and the answers that enumeration of the model as written gives.
/// Some visits are missing, and some finite states are given as data.
/// </summary>
internal sealed class SimulatedRows
{
    // Enumeration of counts stops where a path's log probability falls below this.
    private const double LeastLogWeight = -48;

    private readonly RandomStream random = new(3);
    private readonly int rowCount;
    private readonly double[] truth;

    public SimulatedRows(string name, int rowCount)
    {
        this.rowCount = rowCount;
        string text = $$"""
            a ~ dunif(0.3, 0.7); b ~ dunif(0.3, 0.5); beta ~ dnorm(0.5, 4)
            for (k in 1:4) { p[k] ~ dunif(0.3, {{(name.Contains("exceed", StringComparison.Ordinal) ? "0.5" : "0.7")}}) }
            for (i in 1:{{rowCount}}) {
            {{StateModels.All.GetValueOrDefault(name) ?? StateModels.LeftToTheGrid[name]}}
            }
            """;
        string data = $"x={Join(rowCount, _ => random.Normal())}; w={rowCount}x4:{Join(4 * rowCount, _ => random.Normal())}; "
            + $"first={Join(rowCount, i => 1 + (i % 3))}";
        var prior = TestModel.Unroll(text, data);
        truth = prior.KnownValues();
        new ForwardSampler(prior, prior.Order).Run(truth, random);
        data +=
            Given(prior, "y", share: 0.85) + (name.Contains("N-mixture", StringComparison.Ordinal) ? "" : Given(prior, "z", 0.1));
        Graph = TestModel.Unroll(text.Replace("dunif(0.3, 0.5) }", "dunif(0.3, 1) }", StringComparison.Ordinal), data);
        Informed = Ancestry.Informed(Graph);
    }

    public NodeGraph Graph { get; }

    public bool[] Informed { get; }

    /// <summary>Sets the real unknowns: to the values that made the data, or to a fresh draw from their priors.</summary>
    public double[] Point(double[] values, bool isTruth)
    {
        int[] reals = Array.FindAll(Graph.Order, node => Graph.Nodes[node] is { Kind: NodeKind.Unknown, Law.IsDiscrete: false });
        if (isTruth)
        {
            Array.ForEach(reals, node => values[node] = truth[node]);
        }
        else
        {
            new ForwardSampler(Graph, reals).Run(values, random);
        }

        return values;
    }

    public bool HasData(int row) => NodesOf(row).Length > 0;

    public int[] StatesOf(int row) => Array.FindAll(NodesOf(row), node => Graph.Nodes[node].Kind == NodeKind.Unknown);

    /// <summary>Every possible path of a row's states, with the log of its joint probability with the row's data.</summary>
    public List<(double[] States, double LogWeight)> Paths(int row, double[] point)
    {
        int[] nodes = NodesOf(row), states = StatesOf(row);
        var densities = Array.ConvertAll(nodes, node => Graph.Nodes[node].Law is null ? null : LogDensityOf(node));
        var (values, paths) = ((double[])point.Clone(), new List<(double[], double)>());
        Extend(0, 0);
        return paths;

        void Extend(int position, double logWeight)
        {
            if (position == nodes.Length)
            {
                paths.Add((Array.ConvertAll(states, state => values[state]), logWeight));
                return;
            }

            var node = Graph.Nodes[nodes[position]];
            if (node.Kind != NodeKind.Unknown)
            {
                values[nodes[position]] = node.Law is null ? node.Definition.Evaluate(values) : node.Value;
                double next = logWeight + (densities[position]?.Evaluate(values) ?? 0);
                if (double.IsFinite(next))
                {
                    Extend(position + 1, next);
                }

                return;
            }

            var (lower, upper) = node.Law!.Support(node.Arguments);
            bool isUnbounded = double.IsInfinity(upper.Evaluate(values));
            for (double value = lower.Evaluate(values); value <= Math.Min(60, upper.Evaluate(values)); value++)
            {
                values[nodes[position]] = value;
                double next = logWeight + densities[position]!.Evaluate(values);
                if (isUnbounded ? next > LeastLogWeight : double.IsFinite(next))
                {
                    Extend(position + 1, next);
                }
            }
        }
    }

    public double LogLikelihood(int row, double[] point) =>
        Paths(row, point).Aggregate(double.NegativeInfinity, (sum, path) => Arithmetic.LogAddExp(sum, path.LogWeight));

    public double LogPosterior(double[] point) =>
        Enumerable.Range(1, rowCount).Sum(row => LogLikelihood(row, point))
        + Graph.Order.Where(node => Informed[node] && IsReal(node)).Sum(node => LogDensityOf(node).Evaluate(point));

    private static string Join(int count, Func<int, double> item) => string.Join(',', Enumerable.Range(0, count).Select(item)
        .Select(value => double.IsNaN(value) ? "NA" : value.ToString("R", CultureInfo.InvariantCulture)));

    private bool IsReal(int node) => Graph.Nodes[node] is { Kind: NodeKind.Unknown, Law.IsDiscrete: false };

    private Expr LogDensityOf(int node) =>
        Expr.Possible(Graph.Nodes[node].Law!.LogDensity(Expr.Variable(node), Graph.Nodes[node].Arguments));

    private int[] NodesOf(int row) => Array.FindAll(Graph.Order, node => Informed[node] && !IsReal(node)
        && Graph.VariableOf(node) is { Dimensions: [int rows, ..] } variable && rows == rowCount
        && (node - variable.First) % rows == row - 1);

    private string Given(NodeGraph prior, string name, double share)
    {
        var variable = prior.Find(name)!;
        return $"; {name}={string.Join('x', variable.Dimensions)}:" + Join(variable.Length, k =>
            prior.Nodes[variable.First + k].Law is not null && random.Uniform() < share ? truth[variable.First + k] : double.NaN);
    }
}
