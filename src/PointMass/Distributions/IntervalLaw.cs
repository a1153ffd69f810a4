using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>How many of the cut points lie below t: takes t, then the cut points in order. Used for censoring.</summary>
internal sealed class IntervalLaw : StandardLaw
{
    public static IntervalLaw Instance { get; } = new();

    public override string Name => "dinterval";

    public override bool IsDiscrete => true;

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var t = arguments[0];
        var cuts = arguments[1..];
        var lower = Choice.Among([double.NegativeInfinity, .. cuts], x, first: 0);
        var upper = Choice.Among([.. cuts, double.PositiveInfinity], x, first: 0);
        var density = Require(x) + Require(cuts.Length - x);
        if (lower.Value != double.NegativeInfinity)
        {
            // The interval is open below, which matters when t is a count.
            density += Require(t - lower) + Require(-Equal(t, lower));
        }

        if (upper.Value != double.PositiveInfinity)
        {
            density += Require(upper - t);
        }

        for (int k = 1; k < cuts.Length; k++)
        {
            density += Require(cuts[k] - cuts[k - 1]);
        }

        return density;
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (0, arguments.Length - 1);

    protected override bool Accepts(ReadOnlySpan<double> arguments)
    {
        for (int k = 2; k < arguments.Length; k++)
        {
            if (arguments[k] < arguments[k - 1])
            {
                return false;
            }
        }

        return true;
    }

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) => CentreValid(arguments);

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        x < CentreValid(arguments) ? LogTails.AllAbove : LogTails.AllBelow;

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        int below = 0;
        foreach (double cut in arguments[1..])
        {
            below += cut < arguments[0] ? 1 : 0;
        }

        return below;
    }

    protected override bool AllowsInfinity => true;
}
