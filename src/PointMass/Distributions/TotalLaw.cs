using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>An observed total as a constraint on its one argument, the sum of its parts.</summary>
internal sealed class TotalLaw : StandardLaw
{
    private const double Rounding = 1e-9;

    public static TotalLaw Instance { get; } = new();

    public override string Name => "dsum";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) =>
        Require(Min(Rounding * (1 + Abs(x)), 0.1) - Abs(x - arguments[0]));

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => WholeLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => true;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) => arguments[0];

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        x < arguments[0] ? LogTails.AllAbove : LogTails.AllBelow;

    protected override double CentreValid(ReadOnlySpan<double> arguments) => arguments[0];
}
