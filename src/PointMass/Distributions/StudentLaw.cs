using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>Student's t law, by location, precision and degrees of freedom.</summary>
internal sealed class StudentLaw : StandardLaw
{
    public static StudentLaw Instance { get; } = new();

    public override string Name => "dt";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (location, precision, freedom) = (arguments[0], arguments[1], arguments[2]);
        return LargeShapes.LogRising(0.5 * freedom, 0.5) - 0.5 * Log(Math.PI * freedom) + 0.5 * Log(precision)
            - 0.5 * (freedom + 1) * Log1p(precision / freedom * Square(x - location));
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => WholeLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[1] > 0 && arguments[2] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (location, precision, freedom) = (arguments[0], arguments[1], arguments[2]);
        return location + random.Normal() * Math.Sqrt(0.5 * freedom / precision) / Math.Sqrt(random.Gamma(0.5 * freedom));
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (location, precision, freedom) = (arguments[0], arguments[1], arguments[2]);
        double odds = precision * (x - location) * (x - location) / freedom;
        var beyond = LogTails.FromAbove(TailAreas.BetaOfOdds(0.5, 0.5 * freedom, odds).Above - Math.Log(2));
        return x >= location ? beyond : beyond.Mirrored;
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments) => arguments[0];
}
