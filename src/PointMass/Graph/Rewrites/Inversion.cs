using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Solves <c>result = expression</c> for a variable that the expression uses once, through one-to-one steps.</summary>
/// <param name="Solution">The variable, in terms of the result and the expression's other variables.</param>
/// <param name="LogJacobian">The log of the absolute derivative of the variable by the result.</param>
/// <param name="IsShift">Whether the steps only add, subtract and negate, so that whole numbers map onto whole numbers.</param>
internal sealed record Inversion(Expr Solution, Expr LogJacobian, bool IsShift)
{
    /// <summary>Null if there is no such solution. A multiplier must pass <paramref name="isNeverZero"/>.</summary>
    public static Inversion? Solve(Expr expr, int variable, Expr result, Func<Expr, bool> isNeverZero)
    {
        var logJacobian = new List<Expr>();
        while (expr.Op != Op.Variable)
        {
            var arguments = expr.Arguments;
            bool inFirst = arguments[0].Uses(variable);
            if (arguments.Length > 2 || (arguments.Length == 2 && inFirst == arguments[1].Uses(variable)))
            {
                return null;
            }

            var other = inFirst ? arguments[^1] : arguments[0];
            if (expr.Op is Op.Multiply or Op.Divide && !isNeverZero(other))
            {
                return null;
            }

            (Expr? inner, Expr? logSlope) = expr.Op switch
            {
                Op.Add => (result - other, null),
                Op.Subtract => (inFirst ? result + other : other - result, null),
                Op.Negate => (-result, null),
                Op.Multiply => (result / other, -LogAbs(other)),
                Op.Divide when inFirst => (result * other, LogAbs(other)),
                Op.Divide => (other / result, LogAbs(other) - (2 * LogAbs(result))),
                Op.Exp => (Expr.Log(result), -Expr.Log(result)),
                Op.Log => (Expr.Exp(result), result),
                _ => (default(Expr), default(Expr)),
            };
            if (inner is null)
            {
                return null;
            }

            if (logSlope is not null)
            {
                logJacobian.Add(logSlope);
            }

            (expr, result) = (inFirst ? arguments[0] : arguments[1], inner);
        }

        return new Inversion(result, Expr.Sum([.. logJacobian]), logJacobian.Count == 0);
    }

    private static Expr LogAbs(Expr x) => Expr.Log(Expr.Abs(x));
}
