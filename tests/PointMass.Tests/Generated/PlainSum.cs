using System.Text;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Tests.Generated;

/// <summary>
/// The log density of a model as written, summed on logs over some of its discrete unknowns. It goes through the nodes in order,
/// and keeps a weight for each combination of the values that later nodes still read. It drops nothing and scales nothing.
/// </summary>
internal sealed class PlainSum
{
    private const int MostCombinations = 1_000_000;

    private readonly NodeGraph graph;
    private readonly int largestCount;
    private readonly int[][] parts;
    private readonly Dictionary<int, Expr> logDensities = [];

    /// <param name="graph">The model.</param>
    /// <param name="isSummed">Which of the unknowns to sum over.</param>
    /// <param name="largestCount">Where the sum over an unbounded count ends.</param>
    /// <param name="levels">Nodes that are held in place of an innovation, in which they must be linear.</param>
    public PlainSum(NodeGraph graph, Func<int, bool> isSummed, int largestCount, params (int Level, int Innovation)[] levels)
    {
        int[] order = [.. graph.Order.Where(node => graph.Informed[node]).Except(levels.Select(level => level.Innovation))];
        graph = new NodeGraph(graph.Variables, [.. graph.Nodes], order);
        foreach (var (level, innovation) in levels)
        {
            var (definition, noise) = (graph.Nodes[level].Definition, graph.Nodes[innovation]);
            Expr At(double value) => definition.Substitute(node => node == innovation ? Expr.Constant(value) : null);
            Expr offset = At(0), slope = At(1) - offset;
            graph.Nodes[level] = noise with { Arguments = [offset, slope, .. noise.Arguments] };
            logDensities[level] = Expr.Possible(
                noise.Law!.LogDensity((Expr.Variable(level) - offset) / slope, noise.Arguments) - Expr.Log(Expr.Abs(slope)));
        }

        (this.graph, this.largestCount, IsSummed) = (graph, largestCount, isSummed);

        // Nodes that no summed unknown links can be taken apart.
        var (leader, varies) = (Enumerable.Range(0, graph.Nodes.Length).ToArray(), new bool[graph.Nodes.Length]);
        int Leader(int node) => leader[node] == node ? node : leader[node] = Leader(leader[node]);
        foreach (int node in order)
        {
            var linked = ParentsOf(node).Where(parent => varies[parent]).ToList();
            linked.ForEach(parent => leader[Leader(parent)] = Leader(node));
            varies[node] = graph.Nodes[node].Law is null ? linked.Count > 0 : isSummed(node);
            logDensities[node] = logDensities.TryGetValue(node, out var ofLevel) ? ofLevel
                : graph.Nodes[node].Law is { } law
                    ? Expr.Possible(law.LogDensity(Expr.Variable(node), graph.Nodes[node].Arguments))
                : 0;
        }

        parts = [.. order.GroupBy(Leader).Select(part => part.ToArray())];
    }

    private Func<int, bool> IsSummed { get; }

    /// <param name="values">Those of all nodes. The summed ones, and what follows from them, are ignored.</param>
    public double At(double[] values)
    {
        var known = new Dictionary<string, double>();
        double[] scratch = [.. values];
        return parts.Sum(part => part.Length == 1 ? Sum(part, scratch)
            : KeyOf(part, values) is var key && known.TryGetValue(key, out double sum) ? sum
            : known[key] = Sum(part, scratch));
    }

    private IEnumerable<int> ParentsOf(int node) => graph.Nodes[node].Arguments.SelectMany(argument => argument.Variables());

    /// <summary>Equal for parts that have the same laws, data and parents.</summary>
    private string KeyOf(int[] part, double[] values)
    {
        var key = new StringBuilder();
        foreach (int node in part)
        {
            key.Append(graph.Nodes[node].Law?.Name)
                .Append(graph.Nodes[node].Law is null || IsSummed(node) ? double.NaN : values[node]);
            Array.ForEach(graph.Nodes[node].Arguments, Write);
        }

        return key.ToString();

        void Write(Expr expr)
        {
            int place = expr.Op == Op.Variable ? Array.IndexOf(part, expr.Index) : -1;
            key.Append(' ').Append((int)expr.Op).Append(place >= 0 ? '#' : '=')
                .Append(place >= 0 ? place : expr.Op == Op.Variable ? values[expr.Index] : expr.Value);
            Array.ForEach(expr.Arguments, Write);
        }
    }

    private double Sum(int[] part, double[] values)
    {
        var lastReader = new Dictionary<int, int>();
        foreach (int node in part)
        {
            ParentsOf(node).ToList().ForEach(parent => lastReader[parent] = node);
        }

        int[] live = [];
        var weights = new Dictionary<double[], double>(new ByContent()) { [[]] = 0 };
        foreach (int node in part)
        {
            int[] next = [.. live.Append(node).Where(kept => lastReader.GetValueOrDefault(kept, node) != node)];
            var after = new Dictionary<double[], double>(new ByContent());
            foreach (var (combination, weight) in weights)
            {
                for (int i = 0; i < live.Length; i++)
                {
                    values[live[i]] = combination[i];
                }

                foreach (double value in ValuesOf(node, values))
                {
                    values[node] = value;
                    if (weight + logDensities[node].Evaluate(values) is > double.NegativeInfinity and var total)
                    {
                        double[] key = Array.ConvertAll(next, kept => values[kept]);
                        after[key] = Arithmetic.LogAddExp(after.GetValueOrDefault(key, double.NegativeInfinity), total);
                    }
                }
            }

            Assert.True(after.Count < MostCombinations, $"The plain sum is too large at {graph.NameOf(node)}.");
            (live, weights) = (next, after);
        }

        return weights.Values.SingleOrDefault(double.NegativeInfinity);
    }

    private IEnumerable<double> ValuesOf(int index, double[] values)
    {
        var node = graph.Nodes[index];
        if (node.Law is null)
        {
            double value = node.Definition.Evaluate(values);
            return ParentsOf(index).Any(IsSummed) && value > largestCount ? [] : [value];
        }

        if (!IsSummed(index))
        {
            return [values[index]];
        }

        var (lower, upper) = node.Law.Support(node.Arguments);
        int least = (int)lower.Evaluate(values), most = (int)Math.Min(upper.Evaluate(values), largestCount);
        return Enumerable.Range(least, Math.Max(0, most + 1 - least)).Select(value => (double)value);
    }

    private sealed class ByContent : IEqualityComparer<double[]>
    {
        public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(double[] obj) => obj.Aggregate(0, (hash, value) => HashCode.Combine(hash, value));
    }
}
