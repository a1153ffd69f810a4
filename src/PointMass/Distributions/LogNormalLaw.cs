using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The log-normal law, by the mean and precision of the log.</summary>
internal sealed class LogNormalLaw : StandardLaw
{
    public static LogNormalLaw Instance { get; } = new();

    public override string Name => "dlnorm";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (mean, precision) = (arguments[0], arguments[1]);
        var logX = Log(x);
        return 0.5 * Log(precision) - 0.5 * precision * Square(logX - mean) - logX - HalfLogTwoPi + Require(x);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    public override Expr? LogMass(Expr? lower, Expr? upper, Expr[] arguments) =>
        IntervalMass.Normal(lower, upper, x => (Log(Max(x, 0)) - arguments[0]) * Sqrt(arguments[1]));

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[1] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (mean, precision) = (arguments[0], arguments[1]);
        return Math.Exp(mean + random.Normal() / Math.Sqrt(precision));
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (mean, precision) = (arguments[0], arguments[1]);
        return x <= 0 ? LogTails.AllAbove : TailAreas.Normal((Math.Log(x) - mean) * Math.Sqrt(precision));
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var (mean, precision) = (arguments[0], arguments[1]);
        // The mean of a vague law is astronomically far from its mass.
        return Math.Exp(precision < 0.25 ? mean : mean + 0.5 / precision);
    }
}
