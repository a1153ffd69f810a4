using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The double exponential law, by location and rate.</summary>
internal sealed class LaplaceLaw : StandardLaw
{
    public static LaplaceLaw Instance { get; } = new();

    public override string Name => "ddexp";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (location, rate) = (arguments[0], arguments[1]);
        return Log(rate) - rate * Abs(x - location) - Math.Log(2);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => WholeLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[1] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (location, rate) = (arguments[0], arguments[1]);
        return location + (random.Exponential() - random.Exponential()) / rate;
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (location, rate) = (arguments[0], arguments[1]);
        var beyond = LogTails.FromAbove(-rate * Math.Abs(x - location) - Math.Log(2));
        return x >= location ? beyond : beyond.Mirrored;
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments) => arguments[0];
}
