using MathNet.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>NIMBLE's scalar functions beyond <see cref="Functions"/>. Any other meaning of a name comes first.</summary>
internal static class NimbleFunctions
{
    private static readonly ScalarFunction Bessel = new("besselK", a =>
        !(a[0] >= 0 && double.IsFinite(a[1])) ? double.NaN
        : a[0] == 0 ? double.PositiveInfinity
        : double.IsPositiveInfinity(a[0]) ? 0
        : SpecialFunctions.BesselKScaled(Math.Abs(a[1]), a[0]));

    public static FunctionEntry? Find(string name) => name switch
    {
        // Halves go away from 0.
        "nimRound" => new(1, a => Select(Less(a[0], 0), 0 - Floor(0.5 - a[0]), Floor(a[0] + 0.5))),
        "nimStep" => Functions.Find("step"),
        "nimEquals" => Functions.Find("equals"),
        "pow_int" => new(2, a => Power(a[0], Floor(a[1] + 0.5))),
        "expm1" => new(1, a => Select(Less(Abs(a[0]), 1e-5), a[0] + (0.5 * Square(a[0])), Exp(a[0]) - 1)),
        "gamma" or "gammafn" => new(1, a => Gamma(a[0])),
        "factorial" => new(1, a => Gamma(a[0] + 1)),
        "lgammafn" => Functions.Find("lgamma"),
        "lbeta" => new(2, a => LogGamma(a[0]) + LogGamma(a[1]) - LogGamma(a[0] + a[1])),
        "lchoose" => new(2, LogChoose),
        "choose" => new(2, a => Exp(LogChoose(a))),
        "is.na" or "is.nan" => new(1, a => 1 - Equal(a[0], a[0])),
        "as.integer" => Functions.Find("trunc"),
        "ceil" => Functions.Find("ceiling"),
        "ADbreak" or "as.numeric" => new(1, a => a[0]),
        _ => null,
    };

    /// <summary>The modified Bessel function of the second kind, times exp(x) where <paramref name="isScaled"/>.</summary>
    public static Expr BesselK(Expr x, Expr order, Expr isScaled) => Call(Bessel, x, order) * Select(isScaled, 1, Exp(-x));

    // By reflection below 0.
    private static Expr Gamma(Expr x) =>
        Select(Less(x, 0), Math.PI / (Functions.Find("sin")!.Apply([Math.PI * x]) * Exp(LogGamma(1 - x))), Exp(LogGamma(x)));

    private static Expr LogChoose(Expr[] a) => LogGamma(a[0] + 1) - LogGamma(a[1] + 1) - LogGamma(a[0] - a[1] + 1);
}
