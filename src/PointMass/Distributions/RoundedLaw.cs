using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>A number that was rounded before it was recorded: takes the number, then the decimal places kept.</summary>
internal sealed class RoundedLaw : StandardLaw
{
    public static RoundedLaw Instance { get; } = new();

    public override string Name => "dround";

    /// <summary>A tie goes to the even neighbour, as in JAGS and R.</summary>
    public static Expr Round(Expr x, Expr places)
    {
        var scale = Power(10, places);
        var nearest = Floor(x * scale + 0.5);
        return (nearest - Equal(nearest - x * scale, 0.5) * (nearest - 2 * Floor(0.5 * nearest))) / scale;
    }

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        // The first constraint shows a search how far off it is. The second settles ties, and refuses a value never given.
        var unit = Power(10, -arguments[1]);
        return Require(0.500001 * unit - Abs(arguments[0] - x))
            + Require(1e-6 * unit - Abs(Round(arguments[0], arguments[1]) - x));
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => WholeLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => true;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) => CentreValid(arguments);

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        x < CentreValid(arguments) ? LogTails.AllAbove : LogTails.AllBelow;

    protected override double CentreValid(ReadOnlySpan<double> arguments) =>
        Math.Round(arguments[0] * Math.Pow(10, arguments[1])) / Math.Pow(10, arguments[1]);
}
