using PointMass.Distributions;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>No law of a value, but a way to multiply the posterior by the exponential of its one argument.</summary>
internal sealed class TiltLaw : Law
{
    public static TiltLaw Instance { get; } = new();

    public override string Name => "tilt";

    public override bool CanBeDrawn => false;

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) => arguments[0];

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (0, 0);

    public override double Draw(RandomStream random, ReadOnlySpan<double> arguments) => double.NaN;

    public override double Cdf(double x, ReadOnlySpan<double> arguments) => double.NaN;

    public override double Centre(ReadOnlySpan<double> arguments) => 0;
}
