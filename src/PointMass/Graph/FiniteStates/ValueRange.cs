using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Interval arithmetic, enough to show that a probability needs no check. NaN ends mean that nothing is known.</summary>
internal readonly record struct ValueRange(double Least, double Greatest)
{
    public static ValueRange Unknown => new(double.NaN, double.NaN);

    public static ValueRange Of(ScalarFunction? function) =>
        function?.Range is var (least, greatest) ? new(least, greatest) : Unknown;

    /// <summary>The fixed bounds of an unknown's law, or the value of a fixed node.</summary>
    public static ValueRange Of(in Node node)
    {
        if (node.Law is not { } law)
        {
            return new(node.Value, node.Value);
        }

        var (lower, upper) = law.Support(node.Arguments);
        return new(FixedBound(lower, Op.Max, double.NegativeInfinity), FixedBound(upper, Op.Min, double.PositiveInfinity));
    }

    public static ValueRange Of(Op op, ValueRange a, ValueRange b) => op switch
    {
        Op.Add => new(a.Least + b.Least, a.Greatest + b.Greatest),
        Op.Subtract => new(a.Least - b.Greatest, a.Greatest - b.Least),
        Op.Negate => new(-a.Greatest, -a.Least),
        Op.Multiply => Product(a, b),
        Op.Divide when b.Least >= 0 => Product(a, new(1 / b.Greatest, 1 / Math.Abs(b.Least))),
        Op.Square => Product(a, a) with { Least = Math.Max(0, Product(a, a).Least) },
        Op.Exp => new(Math.Exp(a.Least), Math.Exp(a.Greatest)),
        Op.Log when a.Least >= 0 => new(Math.Log(a.Least), Math.Log(a.Greatest)),
        Op.Sqrt when a.Least >= 0 => new(Math.Sqrt(a.Least), Math.Sqrt(a.Greatest)),
        Op.Power when a.Least >= 0 && a.Greatest <= 1 && b.Least >= 0 => new(0, 1),
        Op.Less or Op.LessOrEqual or Op.Equal => new(0, 1),
        _ => Unknown,
    };

    private static ValueRange Product(ValueRange a, ValueRange b)
    {
        static double Times(double x, double y) =>
            (x == 0 && double.IsInfinity(y)) || (y == 0 && double.IsInfinity(x)) ? 0 : x * y;
        double p = Times(a.Least, b.Least), q = Times(a.Least, b.Greatest);
        double r = Times(a.Greatest, b.Least), s = Times(a.Greatest, b.Greatest);
        return new(Math.Min(Math.Min(p, q), Math.Min(r, s)), Math.Max(Math.Max(p, q), Math.Max(r, s)));
    }

    /// <summary>The constant part of a bound such as <c>max(0, a)</c>.</summary>
    private static double FixedBound(Expr bound, Op tighter, double none) => bound.Op switch
    {
        Op.Constant => bound.Value,
        _ when bound.Op == tighter => Arithmetic.Apply(
            tighter, FixedBound(bound.Arguments[0], tighter, none), FixedBound(bound.Arguments[1], tighter, none), 0),
        _ => none,
    };
}
