using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Distributions;

/// <summary>
/// The log of a gamma variable, by its shape and rate. It holds values that are too small for the variable itself.
/// </summary>
internal sealed class LogOfGammaLaw : StandardLaw
{
    private static readonly ScalarFunction Careful = ScalarFunction.Rare(
        "log density of the log of dgamma", a => SaddlePointTerms.Gamma(a[1], a[2] * Math.Exp(a[0])));

    public static LogOfGammaLaw Instance { get; } = new();

    public override string Name => "log of dgamma";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (shape, rate) = (arguments[0], arguments[1]);
        var plain = (shape * Expr.Log(rate)) - Expr.LogGamma(shape) + (shape * x) - (rate * Expr.Exp(x));
        return LargeShapes.Refined(LargeShapes.IsLarge(shape), Careful, x, arguments, plain);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => WholeLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0 && arguments[1] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) =>
        random.LogOfGamma(arguments[0]) - Math.Log(arguments[1]);

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        GammaLaw.Instance.Tails(Math.Exp(x), arguments);

    protected override double CentreValid(ReadOnlySpan<double> arguments) => Math.Log(arguments[0] / arguments[1]);
}
