using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The normal law, by mean and precision.</summary>
internal sealed class NormalLaw : StandardLaw
{
    public static NormalLaw Instance { get; } = new();

    public override string Name => "dnorm";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (mean, precision) = (arguments[0], arguments[1]);
        return 0.5 * Log(precision) - 0.5 * precision * Square(x - mean) - HalfLogTwoPi;
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => WholeLine;

    public override Expr? LogMass(Expr? lower, Expr? upper, Expr[] arguments) =>
        IntervalMass.Normal(lower, upper, x => (x - arguments[0]) * Sqrt(arguments[1]));

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[1] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (mean, precision) = (arguments[0], arguments[1]);
        return mean + random.Normal() / Math.Sqrt(precision);
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (mean, precision) = (arguments[0], arguments[1]);
        return TailAreas.Normal((x - mean) * Math.Sqrt(precision));
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments) => arguments[0];
}
