using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The beta law, by its two shapes.</summary>
internal sealed class BetaLaw : StandardLaw
{
    private static readonly ScalarFunction Careful = ScalarFunction.Rare(
        "log density of dbeta",
        a => a[0] == 0 && a[1] == 1 ? Math.Log(a[2])
            : a[0] == 1 && a[2] == 1 ? Math.Log(a[1])
            : SaddlePointTerms.Beta(a[1], a[2], a[0], 1 - a[0]) - Math.Log(a[0] * (1 - a[0])));

    public static BetaLaw Instance { get; } = new();

    public override string Name => "dbeta";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (a, b) = (arguments[0], arguments[1]);
        var plain = LogGamma(a + b) - LogGamma(a) - LogGamma(b) + (a - 1) * FiniteLog(x) + (b - 1) * FiniteLog(1 - x)
            + Require(x) + Require(1 - x);
        return LargeShapes.Refined(LargeShapes.IsLarge(a + b), Careful, x, arguments, plain);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (0, 1);

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0 && arguments[1] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (a, b) = (arguments[0], arguments[1]);
        return random.Beta(a, b);
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (a, b) = (arguments[0], arguments[1]);
        return x >= 1 ? LogTails.AllBelow : TailAreas.BetaOfOdds(a, b, x / (1 - x));
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var (a, b) = (arguments[0], arguments[1]);
        return a / (a + b);
    }
}
