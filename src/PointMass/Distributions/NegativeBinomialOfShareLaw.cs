using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>
/// The negative binomial law whose probability is written as a / (a + b): by a, b and the size. In a regression that is
/// size / (size + mean), which rounds to 1 as the law nears Poisson's, and then no longer holds the mean.
/// </summary>
internal sealed class NegativeBinomialOfShareLaw : StandardLaw
{
    public static NegativeBinomialOfShareLaw Instance { get; } = new();

    public override string Name => "dnegbin";

    public override bool IsDiscrete => true;

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        // At size 0 the terms are kept finite, and the comparison forbids all but x = 0.
        var (b, size) = (arguments[1], arguments[2]);
        var a = arguments[0] + Equal(size, 0);
        return LargeShapes.LogRising(Max(size, 1e-300), x) - LogFactorial(x) - (size + x) * Log1p(b * (1 / a))
            + x * (Complement.LogAtLeastOfZero(b) - Log(a)) + x * FiniteLog(Less(0, size)) + Require(x) + Require(size);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) =>
        arguments is [>= 0, >= 0, 0] or [> 0, >= 0, > 0];

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (a, b, size) = (arguments[0], arguments[1], arguments[2]);
        return size == 0 ? 0 : random.Poisson(random.Gamma(size) * (b / a));
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (a, b, size) = (arguments[0], arguments[1], arguments[2]);
        return x < 0 ? LogTails.AllAbove : size == 0 ? LogTails.AllBelow : TailAreas.BetaOfOdds(size, x + 1, a / b);
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var (a, b, size) = (arguments[0], arguments[1], arguments[2]);
        return size == 0 ? 0 : Math.Round(size * (b / a));
    }
}
