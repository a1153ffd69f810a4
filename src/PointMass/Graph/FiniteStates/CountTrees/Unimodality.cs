using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Reads from a table's form that it has one mode in the count. Where it cannot tell, the answer is no.</summary>
internal static class Unimodality
{
    /// <summary>
    /// Whether the ratio of the probabilities of n + 1 and n never exceeds (m + 1) / m times that at an earlier m.
    /// </summary>
    public static bool HasGeometricTail(Law law) => law is PoissonLaw or BinomialLaw or BernoulliLaw or NegativeBinomialLaw
        or NegativeBinomialOfShareLaw || (law is TruncatedLaw truncated && HasGeometricTail(truncated.Inner));

    /// <summary>
    /// These laws' densities have one mode in each argument, so it is enough that one follows the count steadily.
    /// </summary>
    public static bool OfLikelihood(Law law, Expr[] arguments) =>
        law is PoissonLaw or BinomialLaw or BernoulliLaw or NegativeBinomialLaw or NegativeBinomialOfShareLaw or NormalLaw
            or LogNormalLaw or StudentLaw or LogisticLaw or LaplaceLaw or GammaLaw or ExponentialLaw
        && Array.FindAll(arguments, ReadsCount) is [var only] && IsMonotone(only, mayDivide: law.IsDiscrete);

    private static bool ReadsCount(Expr expr) => expr.Uses(TableShape.Count);

    /// <summary>A quotient changes sign at a pole, and a discrete law's argument is valid on one side only.</summary>
    private static bool IsMonotone(Expr expr, bool mayDivide) => expr.Op == Op.Variable
        || (Array.FindAll(expr.Arguments, ReadsCount) is [var inner] && IsMonotone(inner, mayDivide) && expr.Op switch
        {
            Op.Add or Op.Subtract or Op.Multiply or Op.Negate or Op.Exp or Op.Log or Op.Sqrt or Op.Min or Op.Max => true,
            Op.Divide => mayDivide || inner == expr.Arguments[0],
            Op.Power => inner.Op == Op.Variable || inner == expr.Arguments[1],
            _ => false,
        });
}
