using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Distributions;

/// <summary>A built-in law. Checks the arguments once, so that each law states only what holds for valid ones.</summary>
internal abstract class StandardLaw : Law
{
    protected const double HalfLogTwoPi = 0.9189385332046727;

    protected static (Expr Lower, Expr Upper) WholeLine { get; } = (double.NegativeInfinity, double.PositiveInfinity);

    protected static (Expr Lower, Expr Upper) HalfLine { get; } = (0, double.PositiveInfinity);

    protected virtual bool AllowsInfinity => false;

    public sealed override double Draw(RandomStream random, ReadOnlySpan<double> arguments) =>
        AreValid(arguments) ? DrawValid(random, arguments) : double.NaN;

    public sealed override double Cdf(double x, ReadOnlySpan<double> arguments) => Math.Exp(Tails(x, arguments).Below);

    public sealed override LogTails Tails(double x, ReadOnlySpan<double> arguments) =>
        double.IsNaN(x) || !AreValid(arguments) ? LogTails.Invalid
        : double.IsFinite(x) ? TailsValid(IsDiscrete ? Math.Floor(x) : x, arguments)
        : x > 0 ? LogTails.AllBelow : LogTails.AllAbove;

    public sealed override double Centre(ReadOnlySpan<double> arguments) =>
        AreValid(arguments) ? CentreValid(arguments) : double.NaN;

    protected static bool IsCount(double x) => x >= 0 && double.IsInteger(x);

    /// <summary>Whether arguments, already known to be finite, are valid.</summary>
    protected abstract bool Accepts(ReadOnlySpan<double> arguments);

    protected abstract double DrawValid(RandomStream random, ReadOnlySpan<double> arguments);

    /// <summary>x is finite, and whole for a discrete law, but may lie outside the support.</summary>
    protected abstract LogTails TailsValid(double x, ReadOnlySpan<double> arguments);

    protected abstract double CentreValid(ReadOnlySpan<double> arguments);

    private bool AreValid(ReadOnlySpan<double> arguments)
    {
        foreach (double argument in arguments)
        {
            if (!double.IsFinite(argument) && (double.IsNaN(argument) || !AllowsInfinity))
            {
                return false;
            }
        }

        return Accepts(arguments);
    }
}
