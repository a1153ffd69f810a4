namespace PointMass.Symbolic;

/// <summary>
/// Slopes of expressions, to steer proposals. Steps count as flat and special functions are differenced, which can cost
/// acceptance but not correctness.
/// </summary>
internal static class Derivative
{
    private const double RelativeStep = 1e-5;

    /// <summary>The slope by each variable that the expression varies with, in one backward pass.</summary>
    public static Dictionary<int, Expr> Gradient(Expr expr)
    {
        var order = new List<Expr>();
        var seen = new HashSet<Expr>();
        Visit(Tape.Share(expr));

        var adjoints = new Dictionary<Expr, Expr> { [order[^1]] = 1 };
        var gradient = new Dictionary<int, Expr>();
        foreach (var part in Enumerable.Reverse(order).Where(adjoints.ContainsKey))
        {
            if (part.Op == Op.Variable)
            {
                gradient[part.Index] = adjoints[part];
            }

            for (int i = 0; i < part.Arguments.Length; i++)
            {
                if (!part.Arguments[i].IsConstant && Through(part, i, adjoints[part]) is { } share)
                {
                    var argument = part.Arguments[i];
                    adjoints[argument] = adjoints.TryGetValue(argument, out var earlier) ? earlier + share : share;
                }
            }
        }

        return gradient;

        void Visit(Expr part)
        {
            if (seen.Add(part))
            {
                Array.ForEach(part.Arguments, Visit);
                order.Add(part);
            }
        }
    }

    /// <summary>The adjoint times the slope of a part by one of its arguments; null where that is zero.</summary>
    private static Expr? Through(Expr part, int position, Expr adjoint)
    {
        Expr own = part.Arguments[position], first = part.Arguments[0], last = part.Arguments[^1];
        var other = position == 0 ? last : first;
        return part.Op switch
        {
            Op.Add or Op.Possible => adjoint,
            Op.Subtract when position == 0 => adjoint,
            Op.Subtract or Op.Negate => -adjoint,
            Op.Multiply => Times(adjoint, other),
            Op.Divide => position == 0 ? Times(adjoint, 1 / last) : -Times(adjoint, part / last),
            Op.Square => Times(adjoint * 2, own),
            Op.Sqrt => adjoint * 0.5 / part,
            Op.Abs => Expr.Select(Expr.Less(own, 0), -adjoint, adjoint),
            Op.Min or Op.Max => Expr.Select(Expr.Equal(part, own), adjoint, 0),
            Op.Exp => Times(adjoint, part),
            Op.Log => Times(adjoint, 1 / own),
            Op.FiniteLog => Times(adjoint, 1 / Expr.Max(own, 1e-150)),
            Op.Power => Times(adjoint, position == 0 ? last * Expr.Power(first, last - 1) : part * Expr.FiniteLog(first)),
            Op.LogAddExp => Times(adjoint, Expr.Exp(own - part)),
            Op.Select when position > 0 => position == 1 ? Expr.Select(first, adjoint, 0) : Expr.Select(first, 0, adjoint),
            Op.LogGamma or Op.LogFactorial or Op.Call => Times(adjoint, Difference(part, position)),
            _ => null,
        };
    }

    private static Expr Times(Expr adjoint, Expr slope) => adjoint is { IsConstant: true, Value: 1 } ? slope : adjoint * slope;

    private static Expr Difference(Expr part, int position)
    {
        var step = RelativeStep * (Expr.Abs(part.Arguments[position]) + (part.Op == Op.LogFactorial ? 1 : RelativeStep));
        Expr[] moved = [.. part.Arguments];
        moved[position] += step;
        return (part.With(moved) - part) / step;
    }
}
