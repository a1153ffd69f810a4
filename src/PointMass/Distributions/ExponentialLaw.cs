using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The exponential law, by rate.</summary>
internal sealed class ExponentialLaw : StandardLaw
{
    public static ExponentialLaw Instance { get; } = new();

    public override string Name => "dexp";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) => Log(arguments[0]) - arguments[0] * x + Require(x);

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    public override Expr? LogMass(Expr? lower, Expr? upper, Expr[] arguments) =>
        IntervalMass.OfCumulativeHazard(lower, upper, x => arguments[0] * Max(x, 0));

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) =>
        random.Exponential() / arguments[0];

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        LogTails.FromAbove(-arguments[0] * Math.Max(x, 0));

    protected override double CentreValid(ReadOnlySpan<double> arguments) => 1 / arguments[0];
}
