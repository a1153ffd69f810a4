using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>An improper prior: a density of 1 on the whole line, or from 0 up.</summary>
internal sealed class FlatLaw : Law
{
    private readonly bool isHalf;

    private FlatLaw(bool isHalf) => this.isHalf = isHalf;

    public static FlatLaw Whole { get; } = new(isHalf: false);

    public static FlatLaw Half { get; } = new(isHalf: true);

    public override string Name => isHalf ? "dhalfflat" : "dflat";

    public override bool CanBeDrawn => false;

    public override bool IsImproper => true;

    // Like any other unknown, a flat one has a factor of its own.
    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) => isHalf ? Require(x) : 0 * x;

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) =>
        (isHalf ? 0 : double.NegativeInfinity, double.PositiveInfinity);

    public override double Draw(RandomStream random, ReadOnlySpan<double> arguments) => double.NaN;

    public override double Cdf(double x, ReadOnlySpan<double> arguments) => double.NaN;

    public override double Centre(ReadOnlySpan<double> arguments) => isHalf ? 1 : 0;
}
