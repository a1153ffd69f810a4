using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>
/// One minus a probability, read from how the probability is written. The difference itself is 0 from a logit of 37 on, which
/// would make an unlikely failure impossible.
/// </summary>
internal static class Complement
{
    private const int LargestCompared = 64;

    /// <summary>The <see cref="Op.FiniteLog"/> of 1 - p.</summary>
    public static Expr LogOf(Expr p) => p switch
    {
        { Op: Op.Subtract, Arguments: [{ IsConstant: true, Value: 1 }, var rest] } => LogAtLeastOfZero(rest),
        { Op: Op.Exp, Arguments: [{ Op: Op.LogPhi, Arguments: [var z] }] } => Max(LogPhi(-z), Arithmetic.LogOfZero),

        // The product needs no second division. The difference is exact enough where the odds against could be infinite.
        _ when AsShare(p, part => part) is ({ IsConstant: true, Value: 1 }, var odds) =>
            FiniteLog(Select(Less(odds, 1), odds * p, 1 - p)),
        _ => FiniteLog(1 - p),
    };

    /// <summary>The <see cref="Op.FiniteLog"/>, which stays finite even if the log of an exponential is its exponent.</summary>
    public static Expr LogAtLeastOfZero(Expr x) => x.Op == Op.Exp ? Max(x.Arguments[0], Arithmetic.LogOfZero) : FiniteLog(x);

    /// <summary>Null unless p is written as <c>own / (own + other)</c>, or as one minus the other's share.</summary>
    /// <param name="p">The probability.</param>
    /// <param name="unfold">Gives the definition of a variable that has one, and any other expression as it is.</param>
    public static (Expr Own, Expr Other)? AsShare(Expr p, Func<Expr, Expr> unfold) => unfold(p) switch
    {
        { Op: Op.Divide, Arguments: [var own, var whole] } when unfold(whole) is { Op: Op.Add, Arguments: [var a, var b] } =>
            AreEqual(own, a) ? (own, b) : AreEqual(own, b) ? (own, a) : null,
        { Op: Op.Subtract, Arguments: [{ IsConstant: true, Value: 1 }, var rest] }
            when unfold(rest).Op == Op.Divide && AsShare(rest, unfold) is var (other, own) => (own, other),
        _ => null,
    };

    private static bool AreEqual(Expr a, Expr b) => a == b
        || (a.Op == b.Op && a.Value.Equals(b.Value) && a.Function == b.Function && a.Size == b.Size && a.Size <= LargestCompared
            && a.Arguments.Zip(b.Arguments).All(pair => AreEqual(pair.First, pair.Second)));
}
