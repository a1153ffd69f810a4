using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The logistic law, by location and rate.</summary>
internal sealed class LogisticLaw : StandardLaw
{
    public static LogisticLaw Instance { get; } = new();

    public override string Name => "dlogis";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (location, rate) = (arguments[0], arguments[1]);
        var z = rate * (x - location);
        return Log(rate) + z - 2 * LogAddExp(0, z);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => WholeLine;

    public override Expr? LogMass(Expr? lower, Expr? upper, Expr[] arguments) =>
        IntervalMass.Logistic(lower, upper, x => (x - arguments[0]) * arguments[1]);

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[1] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (location, rate) = (arguments[0], arguments[1]);
        return location + Math.Log(random.Exponential() / random.Exponential()) / rate;
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (location, rate) = (arguments[0], arguments[1]);
        double z = rate * (x - location);
        var beyond = LogTails.FromAbove(-Arithmetic.LogAddExp(0, Math.Abs(z)));
        return z >= 0 ? beyond : beyond.Mirrored;
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments) => arguments[0];
}
