using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The Bernoulli law, by the probability of 1.</summary>
internal sealed class BernoulliLaw : StandardLaw
{
    public static BernoulliLaw Instance { get; } = new();

    public override string Name => "dbern";

    public override bool IsDiscrete => true;

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) =>
        x * FiniteLog(arguments[0]) + (1 - x) * Complement.LogOf(arguments[0]) + Require(x) + Require(1 - x);

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (0, 1);

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] is >= 0 and <= 1;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) =>
        random.Uniform() < arguments[0] ? 1 : 0;

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        x < 0 ? LogTails.AllAbove : x >= 1 ? LogTails.AllBelow : LogTails.FromWeights(1 - arguments[0], arguments[0]);

    protected override double CentreValid(ReadOnlySpan<double> arguments) => Math.Round(arguments[0]);
}
