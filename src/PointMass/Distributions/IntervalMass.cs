using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>Closed forms for the log probability of an interval. An end is null where there is none, and one is not.</summary>
internal static class IntervalMass
{
    /// <summary>For a law under which <paramref name="standardise"/> of the value is standard normal.</summary>
    public static Expr Normal(Expr? lower, Expr? upper, Func<Expr, Expr> standardise) =>
        lower is null ? LogPhi(standardise(upper!))
        : upper is null ? LogPhi(-standardise(lower))
        : Apply(Op.LogNormalMass, standardise(lower), standardise(upper));

    /// <summary>For a law under which <paramref name="standardise"/> of the value is standard logistic.</summary>
    public static Expr Logistic(Expr? lower, Expr? upper, Func<Expr, Expr> standardise)
    {
        Expr? a = lower is null ? null : standardise(lower), b = upper is null ? null : standardise(upper);
        return a is null ? -LogAddExp(0, -b!)
            : b is null ? -LogAddExp(0, a)
            : LogOneMinusExp(b - a) - LogAddExp(0, a) - LogAddExp(0, -b);
    }

    /// <summary>For a law with P(X &gt; x) = exp(-hazard(x)).</summary>
    public static Expr OfCumulativeHazard(Expr? lower, Expr? upper, Func<Expr, Expr> hazard)
    {
        var before = lower is null ? null : hazard(lower);
        return before is null ? LogOneMinusExp(hazard(upper!))
            : upper is null ? -before
            : LogOneMinusExp(hazard(upper) - before) - before;
    }

    /// <summary>log(1 - exp(-x)), by its series where the difference would cancel.</summary>
    public static Expr LogOneMinusExp(Expr x) => Log(Select(Less(x, 1e-4), x * (1 - (x * (0.5 - (x / 6)))), 1 - Exp(-x)));
}
