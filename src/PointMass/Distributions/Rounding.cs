using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>
/// A way to make a real number whole: add a shift, and take the floor. That is right but at the ends of the cells, which a
/// continuous law never gives.
/// </summary>
/// <param name="OfNegative">The shift of a number below 0.</param>
/// <param name="OfPositive">That of any other.</param>
internal sealed record Rounding(double OfNegative, double OfPositive)
{
    public static Rounding Nearest { get; } = new(0.5, 0.5);

    public static Rounding Down { get; } = new(0, 0);

    public static Rounding Up { get; } = new(1, 1);

    public static Rounding TowardsZero { get; } = new(1, 0);

    /// <summary>What an expression rounds, and how, if it is one of the <see cref="Functions"/> that round.</summary>
    public static (Expr Real, Rounding Rounding)? Match(Expr expr) => (expr.Op, expr.Arguments) switch
    {
        (Op.Floor, [{ Op: Op.Add, Arguments: [var real, { IsConstant: true, Value: 0.5 }] }]) => (real, Nearest),
        (Op.Floor, [var real]) => (real, Down),
        (Op.Subtract, [{ IsConstant: true, Value: 0 }, { Op: Op.Floor, Arguments: [{ Op: Op.Negate } negated] }]) =>
            (negated.Arguments[0], Up),
        (Op.Select, [{ Op: Op.Less, Arguments: [var real, { IsConstant: true, Value: 0 }] }, var below, var above])
            when Rounds(below, real, Up) && Rounds(above, real, Down) => (real, TowardsZero),

        // NIMBLE's halves go away from 0.
        (Op.Select, [{ Op: Op.Less, Arguments: [var real, { IsConstant: true, Value: 0 }] }, var below, var above])
            when Rounds(above, real, Nearest) && IsMirrorOfNearest(below, real) => (real, Nearest),
        _ => null,
    };

    public double Apply(double real) => Math.Floor(real + (real < 0 ? OfNegative : OfPositive));

    /// <summary>Where the reals that give a whole number end, and those that give the next one start.</summary>
    public double End(double whole) => whole + 1 - (whole < 0 ? OfNegative : OfPositive);

    /// <inheritdoc cref="End(double)"/>
    public Expr End(Expr whole) => whole + (1 - Shift(Less(whole, 0)));

    /// <summary>What the reals just above a bound give.</summary>
    public Expr Above(Expr bound) => Floor(bound + Shift(Less(bound, 0)));

    /// <summary>What the reals just below a bound give.</summary>
    public Expr Below(Expr bound) => -1 - Floor(-(bound + Shift(LessOrEqual(bound, 0))));

    private static bool Rounds(Expr expr, Expr real, Rounding rounding) =>
        Match(expr) is var (found, how) && how == rounding && AreOneVariable(found, real);

    private static bool IsMirrorOfNearest(Expr expr, Expr real) =>
        expr is { Op: Op.Subtract, Arguments: [{ IsConstant: true, Value: 0 }, { Op: Op.Floor, Arguments: [var mirrored] }] }
        && mirrored is { Op: Op.Subtract, Arguments: [{ IsConstant: true, Value: 0.5 }, var found] }
        && AreOneVariable(found, real);

    private static bool AreOneVariable(Expr a, Expr b) => a.Op == Op.Variable && b.Op == Op.Variable && a.Index == b.Index;

    private Expr Shift(Expr isNegative) => OfNegative == OfPositive ? OfPositive : Select(isNegative, OfNegative, OfPositive);
}
