using System.Runtime.CompilerServices;
using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The law of <c>shift + weight * X</c>. It takes the arguments for X, then the shift and the weight.</summary>
internal sealed class ShiftedLaw : Law
{
    private static readonly ConditionalWeakTable<Law, ShiftedLaw> Known = [];

    private ShiftedLaw(Law inner) => Inner = inner;

    public Law Inner { get; }

    public override string Name => Inner.Name;

    public override bool IsDiscrete => Inner.IsDiscrete;

    public override bool CanBeDrawn => Inner.CanBeDrawn;

    public override bool IsImproper => Inner.IsImproper;

    /// <summary>The one instance for a law.</summary>
    public static ShiftedLaw Of(Law inner) => Known.GetValue(inner, law => new ShiftedLaw(law));

    /// <summary>The X that gives a value.</summary>
    public static Expr Solve(Expr value, Expr shift, Expr weight) =>
        weight is { IsConstant: true, Value: 1 } ? value - shift : (value - shift) / weight;

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var part = Solve(x, arguments[^2], arguments[^1]);
        return Inner.LogDensity(part, arguments[..^2]) + (IsDiscrete ? Require(Floor(part) - part) : -Log(Abs(arguments[^1])));
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments)
    {
        var (lower, upper) = Inner.Support(arguments[..^2]);
        Expr from = arguments[^2] + arguments[^1] * lower, to = arguments[^2] + arguments[^1] * upper;
        return (Min(from, to), Max(from, to));
    }

    public override double Draw(RandomStream random, ReadOnlySpan<double> arguments) =>
        arguments[^2] + arguments[^1] * Inner.Draw(random, arguments[..^2]);

    public override double Cdf(double x, ReadOnlySpan<double> arguments)
    {
        double part = (x - arguments[^2]) / arguments[^1];
        return arguments[^1] > 0
            ? Inner.Cdf(part, arguments[..^2])
            : 1 - Inner.Cdf(IsDiscrete ? Math.Ceiling(part) - 1 : part, arguments[..^2]);
    }

    public override double Centre(ReadOnlySpan<double> arguments) =>
        arguments[^2] + arguments[^1] * Inner.Centre(arguments[..^2]);
}
