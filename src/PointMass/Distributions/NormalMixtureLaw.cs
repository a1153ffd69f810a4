using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>A mixture of K normal laws: K means, then K precisions, then K weights that need not add up to 1.</summary>
internal sealed class NormalMixtureLaw : StandardLaw
{
    public static NormalMixtureLaw Instance { get; } = new();

    public override string Name => "dnormmix";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        int count = arguments.Length / 3;
        var components = new Expr[count];
        for (int k = 0; k < count; k++)
        {
            var (mean, precision, weight) = (arguments[k], arguments[count + k], arguments[2 * count + k]);
            components[k] = FiniteLog(weight) + 0.5 * Log(precision) - 0.5 * precision * Square(x - mean);
        }

        return components.Aggregate(LogAddExp) - Log(Sum(arguments[(2 * count)..])) - HalfLogTwoPi;
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => WholeLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments)
    {
        int count = arguments.Length / 3;
        return Weights.AreValid(arguments[(2 * count)..]) && Weights.Least(arguments.Slice(count, count)) > 0;
    }

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        int count = arguments.Length / 3, k = Weights.Draw(random, arguments[(2 * count)..]);
        return arguments[k] + random.Normal() / Math.Sqrt(arguments[count + k]);
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        int count = arguments.Length / 3;
        double total = Weights.Total(arguments[(2 * count)..]), below = double.NegativeInfinity, above = below;
        for (int k = 0; k < count; k++)
        {
            double logShare = Math.Log(arguments[2 * count + k] / total);
            var tails = TailAreas.Normal((x - arguments[k]) * Math.Sqrt(arguments[count + k]));
            below = Arithmetic.LogAddExp(below, logShare + tails.Below);
            above = Arithmetic.LogAddExp(above, logShare + tails.Above);
        }

        return below < above ? LogTails.FromBelow(below) : LogTails.FromAbove(above);
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        // The overall mean may lie in an empty valley between components.
        return arguments[Weights.Heaviest(arguments[(arguments.Length / 3 * 2)..])];
    }
}
