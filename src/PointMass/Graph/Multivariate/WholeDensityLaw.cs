using PointMass.Distributions;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>The law of the first element of an observed Wishart matrix. Its argument is the whole matrix's log density.</summary>
/// <remarks>To draw the matrix again, unroll the model without its data.</remarks>
internal sealed class WholeDensityLaw : Law
{
    public static WholeDensityLaw Instance { get; } = new();

    public override string Name => "a Wishart log density";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) => arguments[0];

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (0, double.PositiveInfinity);

    public override double Draw(RandomStream random, ReadOnlySpan<double> arguments) => double.NaN;

    public override double Cdf(double x, ReadOnlySpan<double> arguments) => double.NaN;

    public override double Centre(ReadOnlySpan<double> arguments) => double.NaN;
}
