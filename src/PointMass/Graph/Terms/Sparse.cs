using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Arithmetic that drops constant zeros. The zeros of a transition or precision matrix say which states do not depend on each
/// other, and the samplers can use that only if it shows in the graph.
/// </summary>
internal static class Sparse
{
    public static bool IsZero(Expr x) => x is { IsConstant: true, Value: 0 };

    public static Expr Add(Expr a, Expr b) => IsZero(a) ? b : IsZero(b) ? a : a + b;

    public static Expr Subtract(Expr a, Expr b) => IsZero(b) ? a : IsZero(a) ? -b : a - b;

    public static Expr Multiply(Expr a, Expr b) => IsZero(a) ? a : IsZero(b) ? b : a * b;

    public static Expr Divide(Expr a, Expr b) => IsZero(a) ? a : a / b;

    /// <summary>The sum of <c>term(0)</c> to <c>term(count - 1)</c>.</summary>
    public static Expr Sum(int count, Func<int, Expr> term) =>
        Expr.Sum([.. Enumerable.Range(0, count).Select(term).Where(x => !IsZero(x))]);

    /// <summary>The sum of some products, as one stored operation.</summary>
    public static Expr Dot(IEnumerable<(Expr A, Expr B)> pairs) => Expr.Call(
        ScalarFunction.Dot, [.. pairs.Where(own => !IsZero(own.A) && !IsZero(own.B)).SelectMany(own => new[] { own.A, own.B })]);
}
