using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Refuses an unknown whose prior is flat and which no observation informs, since it has no posterior.</summary>
internal static class FlatPriors
{
    /// <exception cref="InputException">There is one.</exception>
    public static void RequireInformed(NodeGraph graph)
    {
        if (!Array.Exists(graph.Nodes, node => node.Law is { IsImproper: true }))
        {
            return;
        }

        var isZero = new bool[graph.Nodes.Length];
        HashSet<Expr> zeros = [], others = [];
        foreach (int node in graph.Order)
        {
            isZero[node] = graph.Nodes[node].Kind == NodeKind.Deterministic && IsZero(graph.Nodes[node].Definition);
        }

        var isInformed = new bool[graph.Nodes.Length];
        HashSet<Expr> seen = [];
        foreach (int index in Enumerable.Reverse(graph.Order))
        {
            Node node = graph.Nodes[index];
            if (isInformed[index] || node.Kind == NodeKind.Observed)
            {
                Array.ForEach(node.Arguments, Inform);
            }
            else if (IsUnbounded(node.Law) || (node.Law is { IsImproper: true } && !graph.Informed[index]))
            {
                throw new InputException($"{node.Origin!.Place}: no observation depends on {graph.NameOf(index)}"
                    + (graph.Informed[index] ? ", which is multiplied by 0 wherever there is one" : "")
                    + $", so under {node.Law!.Name} its posterior is improper. Give it a proper law.");
            }
        }

        // A covariate that is 0 throughout leaves its coefficient in the graph, but not in the likelihood.
        bool IsZero(Expr expr)
        {
            if (expr.Arguments.Length == 0 || zeros.Contains(expr) || others.Contains(expr))
            {
                return expr.IsConstant ? expr.Value == 0 : expr.Op == Op.Variable ? isZero[expr.Index] : zeros.Contains(expr);
            }

            bool found = expr.Op switch
            {
                Op.Multiply => Array.Exists(expr.Arguments, IsZero),
                Op.Divide or Op.Negate or Op.Square => IsZero(expr.Arguments[0]),
                Op.Add or Op.Subtract => Array.TrueForAll(expr.Arguments, IsZero),
                _ => false,
            };
            (found ? zeros : others).Add(expr);
            return found;
        }

        void Inform(Expr expr)
        {
            if (expr.Op == Op.Variable)
            {
                isInformed[expr.Index] = true;
            }
            else if (!IsZero(expr) && seen.Add(expr) && !(expr.Op == Op.Power && IsZero(expr.Arguments[1])))
            {
                Array.ForEach(expr.Arguments, Inform);
            }
        }
    }

    private static bool IsUnbounded(Law? law) =>
        law is { IsImproper: true } and not TruncatedLaw { HasLower: true, HasUpper: true };
}
