namespace PointMass.Symbolic;

/// <summary>
/// Derivatives of expressions, which are never NaN. They are exact, but that steps count as flat and that a function with no
/// known slope is differenced.
/// </summary>
internal static class Derivative
{
    private const double RelativeStep = 1e-5, HalfLogTwoPi = 0.9189385332046727;

    // A pole of a derivative where the function itself is finite, as of a root at 0, is cut off at this height.
    private const double Steepest = 1e150;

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
                gradient[part.Index] = Defined(adjoints[part]);
            }

            for (int i = 0; i < part.Arguments.Length; i++)
            {
                if (!part.Arguments[i].IsConstant && Through(part, i, adjoints[part]) is { } share)
                {
                    var argument = part.Arguments[i];
                    adjoints[argument] =
                        adjoints.TryGetValue(argument, out var earlier) ? Defined(earlier) + Defined(share) : share;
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
            Op.Add or Op.Possible or Op.ZeroIfNaN => adjoint,
            Op.Subtract when position == 0 => adjoint,
            Op.Subtract or Op.Negate => -adjoint,
            Op.Multiply => Times(adjoint, other),
            Op.Divide => position == 0 ? Times(adjoint, 1 / last) : -Times(adjoint, part * (1 / last)),
            Op.Square => Times(adjoint * 2, own),
            Op.Sqrt => adjoint * 0.5 / Expr.Max(part, 1 / Steepest),
            Op.Abs => Expr.Select(Expr.Less(own, 0), -adjoint, adjoint),
            Op.Min or Op.Max => Branch(Expr.Equal(part, first), position == 0, adjoint),
            Op.Exp => Times(adjoint, part),
            Op.Log => Times(adjoint, 1 / own),
            Op.FiniteLog => Times(adjoint, 1 / Expr.Max(own, 1e-300)),
            Op.Log1p => Times(adjoint, 1 / (1 + own)),
            Op.Power when position == 0 => Times(adjoint, last * PowerBelow(first, last)),
            Op.Power => Times(adjoint, part * Expr.FiniteLog(Expr.Abs(first))),
            Op.LogAddExp => Times(adjoint, Expr.Exp(own - part)),
            Op.Select when position > 0 => Branch(first, position == 1, adjoint),
            Op.Refined when position == 2 => adjoint,
            Op.LogGamma => Times(adjoint, Expr.Apply(Op.Digamma, own)),
            Op.LogFactorial => Times(adjoint, Expr.Apply(Op.Digamma, own + 1)),
            Op.Digamma => Times(adjoint, Expr.Apply(Op.Trigamma, own)),
            Op.LogPhi => Times(adjoint, Expr.Exp(LogNormalDensity(own) - part)),
            Op.LogNormalMass => Times(position == 0 ? -adjoint : adjoint, Expr.Exp(LogNormalDensity(own) - part)),
            Op.Probit => Times(adjoint, Expr.Exp(-LogNormalDensity(part))),
            Op.Call when part.Function!.IsRare => part.Function.Partials.ElementAtOrDefault(position - 1) is { } partial
                ? Times(adjoint, Expr.Call(partial, part.Arguments))
                : null,
            Op.Call when part.Function == ScalarFunction.Dot => Times(adjoint, part.Arguments[position ^ 1]),
            Op.Call when part.Function!.Slope is { } slope => Times(adjoint, slope(own)),
            Op.Trigamma or Op.Call when part.Function is not { IsStepFunction: true } =>
                Times(adjoint, Difference(part, position)),
            _ => null,
        };
    }

    private static Expr Times(Expr adjoint, Expr slope) => adjoint is { IsConstant: true, Value: 1 } ? slope : adjoint * slope;

    private static Expr Branch(Expr condition, bool isThen, Expr adjoint) =>
        isThen ? Expr.Select(condition, adjoint, 0) : Expr.Select(condition, 0, adjoint);

    /// <summary>
    /// A path through an unselected branch or an overflow comes to <c>0 * infinity</c> or <c>0 * NaN</c>. Products carry that
    /// NaN along, so it is enough to turn it into 0 where paths meet or end.
    /// </summary>
    private static Expr Defined(Expr share) => Expr.Apply(Op.ZeroIfNaN, share);

    /// <summary>x to the power k - 1, kept finite at x = 0.</summary>
    private static Expr PowerBelow(Expr x, Expr k) => k is { IsConstant: true, Value: >= 1 }
        ? Expr.Power(x, k - 1)
        : Expr.Power(Expr.Select(x, x, 1 / Steepest), k - 1);

    private static Expr LogNormalDensity(Expr z) => (-0.5 * Expr.Square(z)) - HalfLogTwoPi;

    /// <summary>A central difference; at an end of the function's domain, the one-sided difference that exists.</summary>
    private static Expr Difference(Expr part, int position)
    {
        var own = part.Arguments[position];
        var step = RelativeStep * (Expr.Abs(own) + 1e-3);
        Expr above = At(own + step), below = At(own - step), hasAbove = IsFinite(above), hasBelow = IsFinite(below);
        return (Expr.Select(hasAbove, above, part) - Expr.Select(hasBelow, below, part)) / (step * (hasAbove + hasBelow));

        Expr At(Expr moved) => part.With([.. part.Arguments[..position], moved, .. part.Arguments[(position + 1)..]]);

        static Expr IsFinite(Expr x) => Expr.Less(Expr.Abs(x), Arithmetic.AbsurdLogDensity);
    }
}
