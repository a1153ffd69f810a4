using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Which values an expression can take, as far as its form and the laws of its unknowns show.</summary>
internal static class ValueKinds
{
    /// <summary>Whether it depends on a continuous unknown other than through rounding or a comparison.</summary>
    public static bool IsContinuous(Node[] nodes, Expr expr) =>
        Parts(nodes, expr, []).Any(part => part.Op == Op.Variable && nodes[part.Index].Law is { IsDiscrete: false });

    /// <summary>A part that can make it a fraction, if it has one. Functions written in C# are trusted.</summary>
    /// <param name="nodes">The model.</param>
    /// <param name="expr">The expression.</param>
    /// <param name="seen">The parts already found to be whole; this adds to them.</param>
    public static Expr? FractionalPart(Node[] nodes, Expr expr, HashSet<Expr> seen) =>
        Parts(nodes, expr, seen).FirstOrDefault(part => part.Op switch
        {
            // NaN stands for a subscript that is out of range.
            Op.Constant => double.IsFinite(part.Value) && !double.IsInteger(part.Value),
            Op.Variable => nodes[part.Index].Law is { IsDiscrete: false },
            Op.Divide or Op.Sqrt or Op.Exp or Op.Log or Op.LogGamma or Op.LogFactorial or Op.Probit => true,
            _ => false,
        });

    /// <summary>The parts whose values reach the result other than through a step, across deterministic nodes.</summary>
    private static IEnumerable<Expr> Parts(Node[] nodes, Expr expr, HashSet<Expr> seen)
    {
        for (var open = new Stack<Expr>([expr]); open.TryPop(out var part);)
        {
            if (!seen.Add(part))
            {
                continue;
            }

            yield return part;
            Expr[] next = part.Op switch
            {
                Op.Variable when nodes[part.Index].Kind == NodeKind.Deterministic => nodes[part.Index].Arguments,
                Op.Floor or Op.Less or Op.LessOrEqual or Op.Equal => [],
                Op.Select => part.Arguments[1..],
                _ => part.Arguments,
            };
            Array.ForEach(next, open.Push);
        }
    }
}
