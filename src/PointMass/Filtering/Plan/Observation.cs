using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Filtering;

/// <summary>An observed node, with a law that is its own given the observations before it.</summary>
/// <param name="Node">Its node.</param>
/// <param name="Value">What was observed.</param>
/// <param name="Law">That of the node, but a cell of a multinomial vector takes a binomial share of what is left.</param>
/// <param name="Arguments">The law's.</param>
/// <param name="IsDatum">False for a constraint or a trick, which weighs the states but has no forecast worth checking.</param>
internal sealed record Observation(int Node, double Value, Law Law, Expr[] Arguments, bool IsDatum)
{
    /// <summary>Those that have a time: by time, then by statement, then by subscripts.</summary>
    public static Observation[] InOrder(NodeGraph graph, NodeTimes times)
    {
        var tricks = Tricks.In(graph);
        bool IsTaken(int node) => graph.Nodes[node].Kind == NodeKind.Observed && times[node] != NodeTimes.None;
        var cells = graph.Vectors.Where(vector => graph.Nodes[vector[0]].Law is CellLaw && IsTaken(vector[0]))
            .SelectMany(vector => Shares(graph, vector)).ToDictionary(cell => cell.Node);
        return
        [
            .. from index in graph.Order.Where(IsTaken)
               let node = graph.Nodes[index]
               orderby times[index], node.Origin!.Offset, index
               select cells.GetValueOrDefault(index) ?? new Observation(
                   index, node.Value, node.Law!, node.Arguments, !tricks.Contains(graph.VariableOf(index)) && IsRandom(node)),
        ];
    }

    /// <summary>The flag of a value that was itself observed is certain.</summary>
    private static bool IsRandom(Node node) => node.Law is not (ConstraintLaw or TotalLaw or WholeDensityLaw)
        && !(node.Law is IntervalLaw or RoundedLaw && node.Arguments[0].IsConstant);

    private static IEnumerable<Observation> Shares(NodeGraph graph, int[] cells)
    {
        var weights = Array.ConvertAll(cells, cell => graph.Nodes[cell].Arguments[0]);
        var (tails, left) = (Balanced.TailSums(weights), graph.Nodes[cells[^1]].Arguments[2]);
        foreach (var (i, cell) in cells.Index())
        {
            bool isLast = i == cells.Length - 1, isCertain = Sparse.IsZero(weights[i]) || (left.IsConstant && isLast);
            Expr share = isLast ? 1 : Expr.Min(1, weights[i] / (tails[i] + Expr.Equal(tails[i], 0)));
            yield return new(cell, graph.Nodes[cell].Value, BinomialLaw.Instance, [share, left], !isCertain);
            left -= graph.Nodes[cell].Value;
        }
    }
}
