using PointMass.Distributions;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// An observed share of a Dirichlet vector: a beta law with two shapes, stretched over what earlier shares left.
/// </summary>
internal sealed class ShareLaw : Law
{
    public static ShareLaw Instance { get; } = new();

    public override string Name => "ddirch";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) =>
        BetaLaw.Instance.LogDensity(x / arguments[2], arguments[..2]) - Expr.Log(arguments[2]);

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (0, arguments[2]);

    public override double Draw(RandomStream random, ReadOnlySpan<double> arguments) =>
        arguments[2] * BetaLaw.Instance.Draw(random, arguments[..2]);

    public override double Cdf(double x, ReadOnlySpan<double> arguments) =>
        BetaLaw.Instance.Cdf(x / arguments[2], arguments[..2]);

    public override double Centre(ReadOnlySpan<double> arguments) => arguments[2] * BetaLaw.Instance.Centre(arguments[..2]);
}
