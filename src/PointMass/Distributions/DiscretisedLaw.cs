using System.Collections.Concurrent;
using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>
/// The law of a real number once it is rounded: each whole number has the mass of its cell. It takes the real's arguments.
/// </summary>
internal sealed class DiscretisedLaw : Law
{
    private static readonly ConcurrentDictionary<(Law, Rounding), DiscretisedLaw> Known = [];

    private readonly Rounding rounding;
    private readonly ScalarFunction logMass;

    private DiscretisedLaw(Law inner, Rounding rounding)
    {
        (Inner, this.rounding) = (inner, rounding);
        logMass = new ScalarFunction(
            $"log mass of a cell of {inner.Name}",
            given => inner.Tails(given[0], given[2..]).Until(inner.Tails(given[1], given[2..])));
    }

    public Law Inner { get; }

    public override string Name => Inner.Name;

    public override bool IsDiscrete => true;

    /// <summary>Roughly what rounding adds to a positive number.</summary>
    public double MeanShift => rounding.OfPositive - 0.5;

    /// <summary>Whether a law is continuous, and its distribution function is known to be exact far into its tails.</summary>
    public static bool Takes(Law law) =>
        ((law as TruncatedLaw)?.Inner ?? law) is StandardLaw { IsDiscrete: false, IsImproper: false, CanBeDrawn: true }
            and not (RoundedLaw or TotalLaw);

    /// <summary>The one instance for a law that it <see cref="Takes"/>.</summary>
    public static DiscretisedLaw Of(Law inner, Rounding rounding) =>
        Known.GetOrAdd((inner, rounding), _ => new DiscretisedLaw(inner, rounding));

    /// <summary>The law of the real number given the whole one.</summary>
    public (Law Law, Expr[] Arguments) Within(Expr whole, Expr[] arguments)
    {
        var (start, end) = CellOf(whole, arguments);
        var (law, own) =
            Inner is TruncatedLaw truncated ? (truncated.Inner, arguments[..^truncated.BoundCount]) : (Inner, arguments);
        return (TruncatedLaw.Of(law, hasLower: true, hasUpper: true), [.. own, start, end]);
    }

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        // Beyond a bound only the constraint fails, so that a search or a trajectory can find its way back.
        var (least, greatest) = Support(arguments);
        var (start, end) = CellOf(AtMost(AtLeast(x, least), greatest), arguments);
        var density = Inner.LogMass(start, end, [.. arguments]) ?? Call(logMass, [start, end, .. arguments]);
        density = IsNone(least) ? density : density + Require(x - least);
        return IsNone(greatest) ? density : density + Require(greatest - x);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments)
    {
        var (lower, upper) = Inner.Support(arguments);
        return (rounding.Above(lower), rounding.Below(upper));
    }

    public override double Draw(RandomStream random, ReadOnlySpan<double> arguments) =>
        rounding.Apply(Inner.Draw(random, arguments));

    public override double Cdf(double x, ReadOnlySpan<double> arguments) => Math.Exp(Tails(x, arguments).Below);

    public override LogTails Tails(double x, ReadOnlySpan<double> arguments) =>
        Inner.Tails(rounding.End(Math.Floor(x)), arguments);

    public override double Centre(ReadOnlySpan<double> arguments) => rounding.Apply(Inner.Centre(arguments));

    private static bool IsNone(Expr bound) => bound.IsConstant && double.IsInfinity(bound.Value);

    private static Expr AtLeast(Expr x, Expr bound) => IsNone(bound) ? x : Max(x, bound);

    private static Expr AtMost(Expr x, Expr bound) => IsNone(bound) ? x : Min(x, bound);

    private (Expr Start, Expr End) CellOf(Expr whole, ReadOnlySpan<Expr> arguments)
    {
        var (lower, upper) = Inner.Support(arguments);
        return (AtLeast(rounding.End(whole - 1), lower), AtMost(rounding.End(whole), upper));
    }
}
