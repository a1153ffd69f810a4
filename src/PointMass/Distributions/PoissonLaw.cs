using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The Poisson law, by mean.</summary>
internal sealed class PoissonLaw : StandardLaw
{
    private static readonly ScalarFunction Careful = ScalarFunction.Rare(
        "log density of dpois", a => SaddlePointTerms.Gamma(a[0], a[1]) - Math.Log(a[0]));

    public static PoissonLaw Instance { get; } = new();

    public override string Name => "dpois";

    public override bool IsDiscrete => true;

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var plain = x * FiniteLog(arguments[0]) - arguments[0] - LogFactorial(x) + Require(x);
        return LargeShapes.Refined(LargeShapes.IsLargeCount(x), Careful, x, arguments, plain);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    public override Expr? LogMass(Expr? lower, Expr? upper, Expr[] arguments) =>
        (lower, upper) is ({ IsConstant: true, Value: > 0 and <= 1 }, null) ? IntervalMass.LogOneMinusExp(arguments[0]) : null;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] >= 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) => random.Poisson(arguments[0]);

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        x < 0 ? LogTails.AllAbove : TailAreas.Gamma(x + 1, arguments[0]).Mirrored;

    protected override double CentreValid(ReadOnlySpan<double> arguments) => Math.Round(arguments[0]);
}
