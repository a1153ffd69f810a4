using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// A node's log density as a constant less half its precision times its squared deviation. Expressions are over nodes.
/// </summary>
/// <param name="Deviation">From its mean.</param>
/// <param name="Precision">Of that.</param>
/// <param name="LogConstant">What does not depend on the deviation.</param>
/// <param name="Row">If it is a row of a precision matrix, which also ties it to the deviations of other nodes.</param>
internal sealed record NormalTerm(Expr Deviation, Expr Precision, Expr LogConstant, PrecisionRowLaw? Row = null)
{
    /// <summary>Null if the node's law has no such form.</summary>
    public static NormalTerm? Of(NodeGraph graph, int index)
    {
        var node = graph.Nodes[index];
        var value = node.Kind == NodeKind.Observed ? node.Value : Expr.Variable(index);
        return (node.Law, node.Arguments) switch
        {
            (NormalLaw, [var mean, var precision]) => Plain(value - mean, precision, 0),
            (PrecisionRowLaw row, [var mean, var precision, _, var share]) => new(value - mean, precision, share, row),
            (LogNormalLaw, [var mean, var precision]) when node.Value > 0 =>
                Plain(Expr.Log(value) - mean, precision, -Expr.Log(value)),
            (ShiftedLaw { Inner: NormalLaw }, [var mean, var precision, var shift, var weight]) =>
                Plain(ShiftedLaw.Solve(value, shift, weight) - mean, precision, -Expr.Log(Expr.Abs(weight))),
            _ => null,
        };
    }

    private static NormalTerm Plain(Expr deviation, Expr precision, Expr logJacobian) =>
        new(deviation, precision, Sparse.Add(0.5 * Expr.Log(precision / (2 * Math.PI)), logJacobian));
}
