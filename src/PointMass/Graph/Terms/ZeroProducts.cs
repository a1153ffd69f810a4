using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Multiplies as JAGS does, for which 0 times anything is 0, as in <c>y * log(y / mu)</c>. A product stays a plain one, which the
/// compiler can read as linear, unless one side can be exactly 0 while the other is infinite.
/// </summary>
internal static class ZeroProducts
{
    // How far an operand is followed, in operations and deterministic nodes.
    private const int Depth = 5;

    public static Expr Multiply(Expr a, Expr b, NodeTable nodes) =>
        a.IsConstant || b.IsConstant ? (IsAbsorbed(a, b, nodes) || IsAbsorbed(b, a, nodes) ? 0 : a * b)
        : HasPole(b, nodes, Depth, isAny: false) && CanBeExact(a, nodes, Depth) ? Expr.Select(a, a * b, 0)
        : HasPole(a, nodes, Depth, isAny: false) && CanBeExact(b, nodes, Depth) ? Expr.Select(b, a * b, 0)
        : a * b;

    private static bool IsAbsorbed(Expr zero, Expr other, NodeTable nodes) =>
        Sparse.IsZero(zero) && HasPole(other, nodes, Depth, isAny: true);

    /// <summary>
    /// Whether it takes the log of, or divides by, what can be exactly 0. With <paramref name="isAny"/> every log counts, since a
    /// probability can also round to 0.
    /// </summary>
    private static bool HasPole(Expr expr, NodeTable nodes, int depth, bool isAny) => depth > 0 && expr.Op switch
    {
        Op.Constant => !double.IsFinite(expr.Value),
        Op.Variable =>
            nodes[expr.Index] is { Kind: NodeKind.Deterministic } node && HasPole(node.Definition, nodes, depth - 1, isAny),
        Op.Log => isAny || CanBeExact(expr.Arguments[0], nodes, Depth),
        Op.Divide when !expr.Arguments[1].IsConstant && CanBeExact(expr.Arguments[1], nodes, Depth) => true,
        Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Negate or Op.Square =>
            HasPole(expr.Arguments[0], nodes, depth - 1, isAny)
            || (expr.Arguments.Length > 1 && HasPole(expr.Arguments[1], nodes, depth - 1, isAny)),
        _ => false,
    };

    /// <summary>Whether it takes some single value, such as 0, with positive probability.</summary>
    private static bool CanBeExact(Expr expr, NodeTable nodes, int depth) => depth > 0 && (expr.Op, expr.Arguments) switch
    {
        (Op.Constant, _) => expr.Value == 0,
        (Op.Variable, _) => nodes[expr.Index].Law?.IsDiscrete ?? CanBeExact(nodes[expr.Index].Definition, nodes, depth - 1),
        (Op.Floor or Op.Less or Op.LessOrEqual or Op.Equal or Op.Select or Op.Min or Op.Max, _) => true,
        (Op.Add or Op.Subtract, [var a, var b]) =>
            (a.IsConstant || CanBeExact(a, nodes, depth - 1)) && (b.IsConstant || CanBeExact(b, nodes, depth - 1)),
        (Op.Multiply, [var a, var b]) => CanBeExact(a, nodes, depth - 1) || CanBeExact(b, nodes, depth - 1),
        (Op.Divide or Op.Negate or Op.Square or Op.Sqrt or Op.Abs, [var a, ..]) => CanBeExact(a, nodes, depth - 1),
        _ => false,
    };
}
