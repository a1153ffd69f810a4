using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Replaces totals in the laws of informed nodes, with the deterministic nodes on the way written into those laws. These nodes
/// themselves still read the totals, as do the laws of what no data inform, so all that is drawn forward stays right.
/// </summary>
internal sealed class TotalReplacement(Dictionary<Expr, Expr> replaced, int nodeCount)
{
    private const int WorthRemembering = 200;

    private readonly Expr?[] definitions = new Expr?[nodeCount];

    /// <summary>Returns the nodes whose laws changed.</summary>
    /// <param name="graph">The model.</param>
    /// <param name="replaced">What stands for each place where a total is written. It is added to.</param>
    /// <param name="nodes">A copy of the model's nodes, to change.</param>
    public static List<int> Apply(NodeGraph graph, Dictionary<Expr, Expr> replaced, List<Node> nodes)
    {
        var (replacement, readers) = (new TotalReplacement(replaced, graph.Nodes.Length), new List<int>());
        foreach (int index in graph.Order.Where(node => graph.Informed[node]))
        {
            var arguments = replacement.Changed(nodes[index].Arguments);
            if (nodes[index].Kind == NodeKind.Deterministic)
            {
                replacement.definitions[index] = arguments?[0];
            }
            else if (arguments is not null)
            {
                nodes[index] = nodes[index] with { Arguments = arguments };
                readers.Add(index);
            }
        }

        return readers;
    }

    /// <summary>Null if none of them reads a total.</summary>
    private Expr[]? Changed(Expr[] parts) =>
        Array.ConvertAll(parts, Replace) is var results && !results.SequenceEqual(parts) ? results : null;

    private Expr Replace(Expr expr)
    {
        if (expr.Arguments.Length == 0)
        {
            return expr.IsConstant ? expr : definitions[expr.Index] ?? expr;
        }

        var result = replaced.GetValueOrDefault(expr) ?? (Changed(expr.Arguments) is { } arguments ? expr.With(arguments) : expr);
        return expr.Size > WorthRemembering ? replaced[expr] = result : result;
    }
}
