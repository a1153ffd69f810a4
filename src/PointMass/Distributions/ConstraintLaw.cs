using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>NIMBLE's constraint: 1 where the condition holds, else 0.</summary>
internal sealed class ConstraintLaw : StandardLaw
{
    public static ConstraintLaw Instance { get; } = new();

    public override string Name => "dconstraint";

    public override bool IsDiscrete => true;

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) => Require(-Abs(x - Select(arguments[0], 1, 0)));

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (0, 1);

    protected override bool Accepts(ReadOnlySpan<double> arguments) => true;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) => CentreValid(arguments);

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        x < CentreValid(arguments) ? LogTails.AllAbove : LogTails.AllBelow;

    protected override double CentreValid(ReadOnlySpan<double> arguments) => arguments[0] != 0 ? 1 : 0;
}
