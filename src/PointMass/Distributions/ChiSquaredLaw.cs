using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The chi-squared law, by degrees of freedom.</summary>
internal sealed class ChiSquaredLaw : StandardLaw
{
    public static ChiSquaredLaw Instance { get; } = new();

    public override string Name => "dchisqr";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) =>
        GammaLaw.Instance.LogDensity(x, [0.5 * arguments[0], 0.5]);

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) =>
        2 * random.Gamma(0.5 * arguments[0]);

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        TailAreas.Gamma(0.5 * arguments[0], 0.5 * x);

    protected override double CentreValid(ReadOnlySpan<double> arguments) => arguments[0];
}
