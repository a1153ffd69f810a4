using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>NIMBLE's inverse gamma law, by shape and scale.</summary>
internal sealed class InverseGammaLaw : StandardLaw
{
    private static readonly ScalarFunction Careful = ScalarFunction.Rare(
        "log density of dinvgamma", a => SaddlePointTerms.Gamma(a[1], a[2] / a[0]) - Math.Log(a[0]));

    public static InverseGammaLaw Instance { get; } = new();

    public override string Name => "dinvgamma";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (shape, scale) = (arguments[0], arguments[1]);
        var plain = shape * Log(scale) - LogGamma(shape) - (shape + 1) * Log(x) - scale / x + Require(x);
        return LargeShapes.Refined(LargeShapes.IsLarge(shape), Careful, x, arguments, plain);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0 && arguments[1] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (shape, scale) = (arguments[0], arguments[1]);
        return Math.Min(scale / random.Gamma(shape), double.MaxValue);
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (shape, scale) = (arguments[0], arguments[1]);
        return x <= 0 ? LogTails.AllAbove : TailAreas.Gamma(shape, scale / x).Mirrored;
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var (shape, scale) = (arguments[0], arguments[1]);
        // For small shapes the mean is infinite and the median overflows; this is one over the mean of 1 / X.
        return scale / (shape >= 2 ? shape - 1 : shape);
    }
}
