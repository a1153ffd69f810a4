using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The Pareto law, by shape and least value.</summary>
internal sealed class ParetoLaw : StandardLaw
{
    public static ParetoLaw Instance { get; } = new();

    public override string Name => "dpar";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (shape, least) = (arguments[0], arguments[1]);
        return Log(shape) + shape * Log(least) - (shape + 1) * Log(x) + Require(x - least);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (arguments[1], double.PositiveInfinity);

    public override Expr? LogMass(Expr? lower, Expr? upper, Expr[] arguments) =>
        IntervalMass.OfCumulativeHazard(lower, upper, x => arguments[0] * Log(Max(x / arguments[1], 1)));

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0 && arguments[1] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (shape, least) = (arguments[0], arguments[1]);
        return least * Math.Exp(random.Exponential() / shape);
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (shape, least) = (arguments[0], arguments[1]);
        return LogTails.FromAbove(-shape * Math.Log(Math.Max(x / least, 1)));
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var (shape, least) = (arguments[0], arguments[1]);
        return least * (shape > 1 ? shape / (shape - 1) : Math.Pow(2, Math.Min(1 / shape, 100)));
    }
}
