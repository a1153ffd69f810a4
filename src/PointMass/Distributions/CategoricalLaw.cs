using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>A category from 1 to K, by K weights that need not add up to 1.</summary>
internal sealed class CategoricalLaw : StandardLaw
{
    public static CategoricalLaw Instance { get; } = new();

    public override string Name => "dcat";

    public override bool IsDiscrete => true;

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) =>
        FiniteLog(Choice.Among(arguments, x, first: 1)) - Log(Sum(arguments))
        + Require(x - 1) + Require(arguments.Length - x) + Require(Fold(arguments, Op.Min));

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (1, arguments.Length);

    protected override bool Accepts(ReadOnlySpan<double> arguments) => Weights.AreValid(arguments);

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) =>
        1 + Weights.Draw(random, arguments);

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        int split = (int)Math.Clamp(x, 0, arguments.Length);
        return LogTails.FromWeights(Weights.Total(arguments[..split]), Weights.Total(arguments[split..]));
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        // The rounded mean may be a category of no weight.
        return 1 + Weights.Heaviest(arguments);
    }
}
