using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Distributions;

/// <summary>
/// The logit of a beta variable, by its shapes. It holds values that the variable itself would round to 0 or 1.
/// </summary>
internal sealed class LogitOfBetaLaw : StandardLaw
{
    private static readonly ScalarFunction Careful = ScalarFunction.Rare(
        "log density of the logit of dbeta",
        a => SaddlePointTerms.Beta(a[1], a[2], 1 / (1 + Math.Exp(-a[0])), 1 / (1 + Math.Exp(a[0]))));

    public static LogitOfBetaLaw Instance { get; } = new();

    public override string Name => "logit of dbeta";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (a, b) = (arguments[0], arguments[1]);
        var plain = Expr.LogGamma(a + b) - Expr.LogGamma(a) - Expr.LogGamma(b) - (a * Expr.LogAddExp(0, -x))
            - (b * Expr.LogAddExp(0, x));
        return LargeShapes.Refined(LargeShapes.IsLarge(a + b), Careful, x, arguments, plain);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => WholeLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0 && arguments[1] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) =>
        random.LogOfGamma(arguments[0]) - random.LogOfGamma(arguments[1]);

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        TailAreas.BetaOfOdds(arguments[0], arguments[1], Math.Exp(x));

    protected override double CentreValid(ReadOnlySpan<double> arguments) => Math.Log(arguments[0] / arguments[1]);
}
