using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The law of a precision whose standard deviation is half-t: by that law's scale and degrees of freedom.</summary>
internal sealed class ScaledGammaLaw : StandardLaw
{
    public static ScaledGammaLaw Instance { get; } = new();

    public override string Name => "dscaled.gamma";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (scale, freedom) = (arguments[0], arguments[1]);
        var power = 0.5 * (freedom + 1);
        return LogGamma(power) - LogGamma(0.5 * freedom) - 0.5 * Log(Math.PI * freedom) - Log(scale) - 1.5 * Log(x)
            - power * Log(1 + 1 / (freedom * Square(scale) * x)) + Require(x);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0 && arguments[1] > 0;

    // The precision times the square of the scale has the F law with df and 1 degrees of freedom.
    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) =>
        FisherLaw.Instance.Draw(random, [arguments[1], 1]) / (arguments[0] * arguments[0]);

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        FisherLaw.Instance.Tails(x * arguments[0] * arguments[0], [arguments[1], 1]);

    protected override double CentreValid(ReadOnlySpan<double> arguments) => 1 / (arguments[0] * arguments[0]);
}
