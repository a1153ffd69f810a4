using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The F law, by the degrees of freedom of its numerator and denominator.</summary>
internal sealed class FisherLaw : StandardLaw
{
    private static readonly ScalarFunction Careful = ScalarFunction.Rare(
        "log density of df",
        a => SaddlePointTerms.Beta(0.5 * a[1], 0.5 * a[2], 1 / (1 + a[2] / a[1] / a[0]), 1 / (1 + a[1] / a[2] * a[0]))
            - Math.Log(a[0]));

    public static FisherLaw Instance { get; } = new();

    public override string Name => "df";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (n, m) = (arguments[0], arguments[1]);
        var plain = LogGamma(0.5 * (n + m)) - LogGamma(0.5 * n) - LogGamma(0.5 * m) + 0.5 * n * Log(n / m)
            + (0.5 * n - 1) * FiniteLog(x) - 0.5 * (n + m) * Log(1 + n / m * x) + Require(x);
        return LargeShapes.Refined(LargeShapes.IsLarge(n + m), Careful, x, arguments, plain);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0 && arguments[1] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (n, m) = (arguments[0], arguments[1]);
        return m / n * Math.Exp(random.LogOfGamma(0.5 * n) - random.LogOfGamma(0.5 * m));
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (n, m) = (arguments[0], arguments[1]);
        return TailAreas.BetaOfOdds(0.5 * n, 0.5 * m, n / m * x);
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var m = arguments[1];
        return m > 2 ? m / (m - 2) : 1;
    }
}
