using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The uniform law between two ends.</summary>
internal sealed class UniformLaw : StandardLaw
{
    public static UniformLaw Instance { get; } = new();

    public override string Name => "dunif";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (lower, upper) = (arguments[0], arguments[1]);
        return Require(x - lower) + Require(upper - x) - Log(upper - lower);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments)
    {
        var (lower, upper) = (arguments[0], arguments[1]);
        return (lower, upper);
    }

    public override Expr? LogMass(Expr? lower, Expr? upper, Expr[] arguments) =>
        Log((upper is null ? arguments[1] : Min(upper, arguments[1])) - (lower is null ? arguments[0] : Max(lower, arguments[0])))
        - Log(arguments[1] - arguments[0]);

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] < arguments[1];

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (lower, upper) = (arguments[0], arguments[1]);
        return lower + (upper - lower) * random.Uniform();
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (lower, upper) = (arguments[0], arguments[1]);
        return LogTails.FromWeights(Math.Max(x - lower, 0), Math.Max(upper - x, 0));
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var (lower, upper) = (arguments[0], arguments[1]);
        return 0.5 * (lower + upper);
    }
}
