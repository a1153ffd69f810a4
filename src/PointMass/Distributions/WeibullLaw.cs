using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The Weibull law, with P(X &gt; x) = exp(-lambda x^shape).</summary>
internal sealed class WeibullLaw : StandardLaw
{
    public static WeibullLaw Instance { get; } = new();

    public override string Name => "dweib";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (shape, lambda) = (arguments[0], arguments[1]);
        return Log(shape) + Log(lambda) + (shape - 1) * FiniteLog(x) - lambda * Power(x, shape) + Require(x);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    public override Expr? LogMass(Expr? lower, Expr? upper, Expr[] arguments) =>
        IntervalMass.OfCumulativeHazard(lower, upper, x => arguments[1] * Power(Max(x, 0), arguments[0]));

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0 && arguments[1] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (shape, lambda) = (arguments[0], arguments[1]);
        return Math.Pow(random.Exponential() / lambda, 1 / shape);
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (shape, lambda) = (arguments[0], arguments[1]);
        return LogTails.FromAbove(-lambda * Math.Pow(Math.Max(x, 0), shape));
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var (shape, lambda) = (arguments[0], arguments[1]);
        // The median: with a small shape the mean lies far from the mass.
        return Math.Pow(Math.Log(2) / lambda, 1 / shape);
    }
}
