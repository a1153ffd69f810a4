using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Refuses arguments that no starting values can put right, and names the cause.</summary>
internal static class LawArguments
{
    // How far a precision is followed, in operations and deterministic nodes.
    private const int Depth = 8;

    // A prime, so that the trial values of most nodes run through every remainder.
    private const int Trials = 13;

    /// <param name="graph">The model.</param>
    /// <param name="isFitted">Whether a run has draws of it, which must stay usable whatever is wrong with it.</param>
    /// <exception cref="InputException">A size may be a fraction, or data rest on an infinite precision.</exception>
    public static void Check(NodeGraph graph, bool isFitted = false)
    {
        var whole = new HashSet<Expr>();
        foreach (int index in isFitted ? [] : graph.Order)
        {
            var node = graph.Nodes[index];
            var law = node.Law is TruncatedLaw truncated ? truncated.Inner : node.Law;
            if (law is NormalLaw or LogNormalLaw or StudentLaw
                && double.IsPositiveInfinity(ForcedValue(graph, node.Arguments[1], Depth))
                && graph.Informed[index])
            {
                throw new InputException(
                    $"{node.Origin!.Place}: the precision of {graph.NameOf(index)} is infinite whatever the unknowns are, so it "
                    + "has no density. Look for a standard deviation of 0, or a step of length 0 between two equal times. "
                    + (node.Kind == NodeKind.Observed
                        ? "For values measured without error, give the data to the state itself."
                        : "Define an exact value with '<-', and let observations at one time share a state."));
            }

            foreach (int position in law is null ? [] : law.CountArguments)
            {
                if (position < node.Arguments.Length && node.Arguments[position] is var size
                    && !(size.IsConstant && double.IsInteger(size.Value))
                    && ValueKinds.FractionalPart(graph.Nodes, size, whole) is { } cause
                    && (cause.Op == Op.Variable || !SeemsWhole(graph, size)))
                {
                    throw FractionalSize(graph, index, size, cause);
                }
            }
        }
    }

    /// <summary>Whether a formula with a division in it, such as N (N - 1) / 2, is whole at all of some trial values.</summary>
    private static bool SeemsWhole(NodeGraph graph, Expr size)
    {
        Expr At(Expr expr, int trial, int depth) => expr.Substitute(node => graph.Nodes[node] switch
        {
            { Kind: NodeKind.Deterministic } parent => depth > 0 ? At(parent.Definition, trial, depth - 1) : trial + 1,
            var parent => 1 + (trial * (node + 3) % Trials) + (parent.Law!.IsDiscrete ? 0 : Math.PI / 10),
        });
        return Enumerable.Range(1, Trials).All(trial => double.IsInteger(At(size, trial, Depth / 2).Value));
    }

    private static InputException FractionalSize(NodeGraph graph, int node, Expr size, Expr cause) => new(
        $"{graph.Nodes[node].Origin!.Place}: the size in the law of {graph.NameOf(node)} must be a whole number, but "
        + (size.IsConstant ? $"it is {NumberText.Of(size.Value)}. Correct it"
            : cause.Op == Op.Variable ? $"{graph.NameOf(cause.Index)} is continuous. Give it a discrete law"
            : "its formula can give a fraction. Correct it")
        + ", or use round().");

    /// <summary>The value that zeros among the constants force on an expression; NaN if they force none.</summary>
    private static double ForcedValue(NodeGraph graph, Expr expr, int depth)
    {
        if (expr.IsConstant || depth == 0)
        {
            return expr.IsConstant ? expr.Value : double.NaN;
        }

        if (expr.Op == Op.Variable)
        {
            return graph.Nodes[expr.Index] is { Kind: NodeKind.Deterministic } node
                ? ForcedValue(graph, node.Definition, depth - 1)
                : double.NaN;
        }

        if (expr.Op is not (Op.Multiply or Op.Divide or Op.Square or Op.Sqrt or Op.Abs or Op.Power or Op.Subtract or Op.Exp))
        {
            return double.NaN;
        }

        double a = ForcedValue(graph, expr.Arguments[0], depth - 1);
        double b = expr.Arguments.Length > 1 ? ForcedValue(graph, expr.Arguments[1], depth - 1) : a;
        return (expr.Op, a, b) switch
        {
            (Op.Multiply, 0, _) or (Op.Multiply, _, 0) or (Op.Divide, 0, not 0) => 0,
            (Op.Multiply or Op.Divide, double.PositiveInfinity, _) or (Op.Multiply, _, double.PositiveInfinity)
                or (Op.Divide, not 0, 0) => double.PositiveInfinity,
            (Op.Power, _, 0) => 1,
            _ => Arithmetic.Apply(expr.Op, a, b, 0),
        };
    }
}
