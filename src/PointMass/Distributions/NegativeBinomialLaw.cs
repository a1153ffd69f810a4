using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The failures before a real number (the size) of successes, by probability and then size.</summary>
internal sealed class NegativeBinomialLaw : StandardLaw
{
    public static NegativeBinomialLaw Instance { get; } = new();

    public override string Name => "dnegbin";

    public override bool IsDiscrete => true;

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (p, size) = (arguments[0], arguments[1]);
        // At size 0 the floor keeps the two log-gammas finite, and the comparison forbids all but x = 0.
        return LargeShapes.LogRising(Max(size, 1e-300), x) - LogFactorial(x) + size * FiniteLog(p) + x * Complement.LogOf(p)
            + x * FiniteLog(Less(0, size)) + Require(x) + Require(size);
    }

    public override (Law Law, Expr[] Arguments) Restate(Expr[] arguments, Func<Expr, Expr> unfold) =>
        Complement.AsShare(arguments[0], unfold) is var (own, other)
            ? (NegativeBinomialOfShareLaw.Instance, [own, other, arguments[1]])
            : (this, arguments);

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) =>
        arguments[0] is >= 0 and <= 1 && (arguments[1] == 0 || (arguments[1] > 0 && arguments[0] > 0));

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (p, size) = (arguments[0], arguments[1]);
        return size == 0 ? 0 : random.Poisson(random.Gamma(size) * (1 - p) / p);
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (p, size) = (arguments[0], arguments[1]);
        return x < 0 ? LogTails.AllAbove : size == 0 ? LogTails.AllBelow : TailAreas.BetaOfOdds(size, x + 1, p / (1 - p));
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var (p, size) = (arguments[0], arguments[1]);
        return size == 0 ? 0 : Math.Round(size * (1 - p) / p);
    }
}
