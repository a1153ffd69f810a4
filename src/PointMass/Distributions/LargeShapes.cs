using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>
/// Keeps a log density right where a shape or a count is so large that its log-gammas cancel. A chain that met their rounding
/// would stay wherever that was highest. The careful forms are <see cref="ScalarFunction.IsRare">rare</see> functions, so
/// ordinary shapes pay one comparison for them.
/// </summary>
internal static class LargeShapes
{
    /// <summary>Up to here the log-gamma of a shape is right to 3e-8.</summary>
    private const double LargestPlainShape = 1e7;

    /// <summary>The log factorial of a count in the data is a constant, so it can be larger before it matters.</summary>
    private const double LargestPlainCount = 1e10;

    private static readonly ScalarFunction Rising = ScalarFunction.Rare(
        "log rising factorial",
        a => SaddlePointTerms.LogRising(a[0], a[1]),
        ScalarFunction.Rare("its slope by the base", a => LogScale.OnePlus(a[1] / a[0]) + (0.5 * a[1] / a[0] / (a[0] + a[1]))),
        ScalarFunction.Rare("its slope by the length", a => Polygamma.Digamma(a[0] + a[1])));

    public static Expr IsLarge(Expr shape) => Less(LargestPlainShape, shape);

    /// <summary>Only for a constant. An unknown count is in the innermost loop of its grid, and keeps the plain form.</summary>
    public static Expr IsLargeCount(Expr count) =>
        count is { IsConstant: true, Value: > LargestPlainCount and < LogFactorials.CountLimit } ? 1 : 0;

    /// <summary>log Γ(a + x) - log Γ(a), with a slope that is as stable.</summary>
    public static Expr LogRising(Expr a, Expr x) =>
        Select(IsLarge(a), Call(Rising, IsLarge(a), a, x), LogGamma(x + a) - LogGamma(a));

    /// <summary>
    /// A plain log density, whose value comes from a careful function of x and the arguments where they are large.
    /// </summary>
    public static Expr Refined(Expr isLarge, ScalarFunction careful, Expr x, ReadOnlySpan<Expr> arguments, Expr plain) =>
        isLarge is { IsConstant: true, Value: 0 }
            ? plain
            : Apply(Op.Refined, isLarge, Call(careful, [isLarge, x, .. arguments]), plain);
}
