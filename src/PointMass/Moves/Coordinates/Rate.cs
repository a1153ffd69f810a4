using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// The positive quantity through which a real unknown acts: itself, or the inverse link of a predictor with it.
/// </summary>
/// <param name="Slot">The unknown's.</param>
/// <param name="Value">Over the slots of unknowns. It can be solved for this one.</param>
/// <param name="IsProbability">Whether it lies below 1. A bounded unknown is scaled so that it does.</param>
/// <param name="HasFixedPrior">Whether the unknown's law depends on no other unknown.</param>
internal sealed record Rate(int Slot, Expr Value, bool IsProbability, bool HasFixedPrior)
{
    /// <summary>
    /// The unknown at which the rate has some log, and the log of its derivative by that log. Null if there is none.
    /// </summary>
    public (Expr Value, Expr LogJacobian)? Solve(Expr logRate) =>
        Inversion.Solve(Value, Slot, Expr.Exp(logRate), other => other is { IsConstant: true, Value: not 0 }) is { } inverse
            ? (inverse.Solution, inverse.LogJacobian + logRate)
            : null;
}
