using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The law of X where (rate X)^power is gamma with the given shape and rate 1.</summary>
internal sealed class GeneralisedGammaLaw : StandardLaw
{
    private static readonly ScalarFunction Careful = ScalarFunction.Rare(
        "log density of dgen.gamma",
        a => a[2] > 0 ? SaddlePointTerms.Gamma(a[1], Math.Pow(a[2] * a[0], a[3])) + Math.Log(a[3]) - Math.Log(a[0]) : double.NaN);

    public static GeneralisedGammaLaw Instance { get; } = new();

    public override string Name => "dgen.gamma";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (shape, rate, power) = (arguments[0], arguments[1], arguments[2]);
        var plain = Log(power) + power * shape * Log(rate) - LogGamma(shape) + (power * shape - 1) * FiniteLog(x)
            - Power(rate * x, power) + Require(x);
        return LargeShapes.Refined(LargeShapes.IsLarge(shape), Careful, x, arguments, plain);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0 && arguments[1] > 0 && arguments[2] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (shape, rate, power) = (arguments[0], arguments[1], arguments[2]);
        return Math.Pow(random.Gamma(shape), 1 / power) / rate;
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (shape, rate, power) = (arguments[0], arguments[1], arguments[2]);
        return TailAreas.Gamma(shape, Math.Pow(rate * Math.Max(x, 0), power));
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var (shape, rate, power) = (arguments[0], arguments[1], arguments[2]);
        return Math.Pow(shape, 1 / power) / rate;
    }
}
