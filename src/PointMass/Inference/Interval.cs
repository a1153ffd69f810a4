using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>The <see cref="UnconstrainingTransform"/> as expressions, for bounds that may depend on other unknowns.</summary>
/// <param name="Lower">Null for none.</param>
/// <param name="Upper">Null for none.</param>
internal sealed record Interval(Expr? Lower, Expr? Upper)
{
    public static Interval WholeLine { get; } = new(null, null);

    public static Interval Between(Expr lower, Expr upper) =>
        new(IsInfinite(lower) ? null : lower, IsInfinite(upper) ? null : upper);

    public Expr ToFree(Expr value) => (Lower, Upper) switch
    {
        ({ } lower, { } upper) => Expr.Log((value - lower) / (upper - value)),
        ({ } lower, null) => Expr.Log(value - lower),
        (null, { } upper) => -Expr.Log(upper - value),
        _ => value,
    };

    public (Expr Value, Expr LogJacobian) FromFree(Expr free)
    {
        var divisor = Lower is null || Upper is null ? null : 1 + Expr.Exp(-free);
        return (Lower, Upper) switch
        {
            ({ } lower, { } upper) =>
                (lower + ((upper - lower) / divisor!), Expr.Log(upper - lower) - free - (2 * Expr.Log(divisor!))),
            ({ } lower, null) => (lower + Expr.Exp(free), free),
            (null, { } upper) => (upper - Expr.Exp(-free), -free),
            _ => (free, 0),
        };
    }

    /// <summary>The derivative of a value by its free value.</summary>
    public Expr JacobianAt(Expr value) => (Lower, Upper) switch
    {
        ({ } lower, { } upper) => (value - lower) * (upper - value) / (upper - lower),
        ({ } lower, null) => value - lower,
        (null, { } upper) => upper - value,
        _ => 1,
    };

    private static bool IsInfinite(Expr bound) => bound.IsConstant && double.IsInfinity(bound.Value);
}
