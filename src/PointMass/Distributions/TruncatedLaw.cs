using System.Runtime.CompilerServices;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Distributions;

/// <summary>
/// A law confined to [lower, upper], ends included, and renormalised. Its arguments are the inner law's, then the lower
/// bound if it has one, then the upper.
/// </summary>
internal sealed class TruncatedLaw : Law
{
    // Plain draws tried before the slower inversion. Either way gives the same law.
    private const int Attempts = 24;

    private static readonly ConditionalWeakTable<Law, TruncatedLaw[]> Known = [];

    private readonly ScalarFunction logMass;

    private TruncatedLaw(Law inner, bool hasLower, bool hasUpper)
    {
        (Inner, HasLower, HasUpper) = (inner, hasLower, hasUpper);
        logMass = new ScalarFunction($"log mass of truncated {inner.Name}", LogMassAt);
    }

    public Law Inner { get; }

    public bool HasLower { get; }

    public bool HasUpper { get; }

    public override string Name => Inner.Name;

    public override bool CanBeDrawn => Inner.CanBeDrawn;

    public override bool IsImproper => Inner.IsImproper;

    public override bool IsDiscrete => Inner.IsDiscrete;

    public int BoundCount => (HasLower ? 1 : 0) + (HasUpper ? 1 : 0);

    /// <summary>The one instance for these bounds; with neither, the inner law itself.</summary>
    public static Law Of(Law inner, bool hasLower, bool hasUpper) =>
        hasLower || hasUpper
            ? Known.GetValue(inner, law => [new(law, true, false), new(law, false, true), new(law, true, true)])[
                !hasUpper ? 0 : !hasLower ? 1 : 2]
            : inner;

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var density = Inner.LogDensity(x, arguments[..^BoundCount]) - Normaliser([.. arguments]);
        density = HasLower ? density + Expr.Require(x - arguments[^BoundCount]) : density;
        return HasUpper ? density + Expr.Require(arguments[^1] - x) : density;
    }

    public override (Law Law, Expr[] Arguments) Restate(Expr[] arguments, Func<Expr, Expr> unfold)
    {
        var (law, restated) = Inner.Restate(arguments[..^BoundCount], unfold);
        return law == Inner ? (this, arguments) : (Of(law, HasLower, HasUpper), [.. restated, .. arguments[^BoundCount..]]);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments)
    {
        var (lower, upper) = Inner.Support(arguments[..^BoundCount]);
        if (HasLower)
        {
            var bound = IsDiscrete ? 0 - Expr.Floor(-arguments[^BoundCount]) : arguments[^BoundCount];
            lower = double.IsNegativeInfinity(lower.Value) ? bound : Expr.Max(lower, bound);
        }

        if (HasUpper)
        {
            var bound = IsDiscrete ? Expr.Floor(arguments[^1]) : arguments[^1];
            upper = double.IsPositiveInfinity(upper.Value) ? bound : Expr.Min(upper, bound);
        }

        return (lower, upper);
    }

    public override Expr? LogMass(Expr? lower, Expr? upper, Expr[] arguments)
    {
        lower = !HasLower ? lower : lower is null ? arguments[^BoundCount] : Expr.Max(lower, arguments[^BoundCount]);
        upper = !HasUpper ? upper : upper is null ? arguments[^1] : Expr.Min(upper, arguments[^1]);
        return Inner.LogMass(lower, upper, arguments[..^BoundCount]) is { } mass ? mass - Normaliser(arguments) : null;
    }

    public override double Draw(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (lower, upper) = Bounds(arguments);
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            double x = Inner.Draw(random, arguments[..^BoundCount]);
            if (x >= lower && x <= upper)
            {
                return x;
            }
        }

        return Invert(random.Uniform(), arguments);
    }

    public override double Cdf(double x, ReadOnlySpan<double> arguments) => Math.Exp(Tails(x, arguments).Below);

    public override LogTails Tails(double x, ReadOnlySpan<double> arguments)
    {
        var (start, end) = Ends(arguments);
        var here = Inner.Tails(x, arguments[..^BoundCount]);
        double mass = start.Until(end), below = start.Until(here) - mass, above = here.Until(end) - mass;
        return !double.IsFinite(mass) ? LogTails.Invalid : below < above ? LogTails.FromBelow(below) : LogTails.FromAbove(above);
    }

    public override double Centre(ReadOnlySpan<double> arguments)
    {
        var (lower, upper) = Bounds(arguments);
        double centre = Inner.Centre(arguments[..^BoundCount]);
        if (centre > lower && centre < upper)
        {
            return centre;
        }

        if (IsImproper)
        {
            lower = Math.Max(lower, Inner.Support([]).Lower.Value);
            return double.IsFinite(upper - lower) ? 0.5 * (lower + upper) : HasUpper ? upper - 1 : lower + 1;
        }

        // The median of a vague gamma law with an upper bound all but underflows.
        double median = Invert(0.5, arguments);
        return !IsDiscrete && median >= 0 && double.IsFinite(upper) && median < 1e-20 * upper ? 0.5 * upper : median;
    }

    /// <summary>The log of the inner law's mass between the bounds.</summary>
    private Expr Normaliser(Expr[] arguments)
    {
        if (IsImproper || Array.TrueForAll(arguments, argument => argument.IsConstant))
        {
            return IsImproper ? 0 : Expr.Call(logMass, arguments);
        }

        // A bound at or beyond the end of the support cuts nothing off.
        var inner = arguments[..^BoundCount];
        var (least, greatest) = Inner.Support(inner);
        var lower = HasLower && !IsAtMost(arguments[^BoundCount], least) ? arguments[^BoundCount] : null;
        var upper = HasUpper && !IsAtMost(greatest, arguments[^1]) ? arguments[^1] : null;
        return lower is null && upper is null ? 0 : Inner.LogMass(lower, upper, inner) ?? Expr.Call(logMass, arguments);

        static bool IsAtMost(Expr a, Expr b) => a.IsConstant && b.IsConstant && a.Value <= b.Value;
    }

    private (double Lower, double Upper) Bounds(ReadOnlySpan<double> arguments)
    {
        double lower = HasLower ? arguments[^BoundCount] : double.NegativeInfinity;
        double upper = HasUpper ? arguments[^1] : double.PositiveInfinity;
        return IsDiscrete ? (Math.Ceiling(lower), Math.Floor(upper)) : (lower, upper);
    }

    /// <summary>The inner law's tails just below the lower bound, and at the upper.</summary>
    private (LogTails Start, LogTails End) Ends(ReadOnlySpan<double> arguments)
    {
        var (lower, upper) = Bounds(arguments);
        var inner = arguments[..^BoundCount];
        return (HasLower ? Inner.Tails(IsDiscrete ? lower - 1 : lower, inner) : LogTails.AllAbove,
            HasUpper ? Inner.Tails(upper, inner) : LogTails.AllBelow);
    }

    private double LogMassAt(ReadOnlySpan<double> arguments)
    {
        var (start, end) = Ends(arguments);
        return !HasUpper ? start.Above : !HasLower ? end.Below : start.Until(end);
    }

    private double Invert(double p, ReadOnlySpan<double> arguments)
    {
        var (start, end) = Ends(arguments);
        var (lower, upper) = Bounds(arguments);
        double mass = start.Until(end);
        var target = new LogTails(
            Arithmetic.LogAddExp(start.Below, mass + Math.Log(p)), Arithmetic.LogAddExp(end.Above, mass + Math.Log(1 - p)));
        return double.IsFinite(mass) ? Inner.Quantile(target, arguments[..^BoundCount], lower, upper) : double.NaN;
    }
}
