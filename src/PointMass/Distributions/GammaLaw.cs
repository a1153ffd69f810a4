using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The gamma law, by shape and rate.</summary>
internal sealed class GammaLaw : StandardLaw
{
    private static readonly ScalarFunction Careful = ScalarFunction.Rare(
        "log density of dgamma", a => SaddlePointTerms.Gamma(a[1], a[2] * a[0]) - Math.Log(a[0]));

    public static GammaLaw Instance { get; } = new();

    public override string Name => "dgamma";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (shape, rate) = (arguments[0], arguments[1]);
        var plain = shape * Log(rate) - LogGamma(shape) + (shape - 1) * FiniteLog(x) - rate * x + Require(x);
        return LargeShapes.Refined(LargeShapes.IsLarge(shape), Careful, x, arguments, plain);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0 && arguments[1] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (shape, rate) = (arguments[0], arguments[1]);
        return random.Gamma(shape) / rate;
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (shape, rate) = (arguments[0], arguments[1]);
        return TailAreas.Gamma(shape, rate * x);
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var (shape, rate) = (arguments[0], arguments[1]);
        return shape / rate;
    }
}
