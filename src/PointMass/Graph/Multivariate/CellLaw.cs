using PointMass.Distributions;
using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Graph;

/// <summary>
/// One cell's term in the log density of a multinomial vector that is observed whole. Its argument is the cell's weight. The
/// last cell also takes the total weight, the size and the total count, and normalises the vector.
/// </summary>
/// <remarks>The terms are a law only together. To draw the vector, see <see cref="Multinomial.ToBeDrawnAgain"/>.</remarks>
internal sealed class CellLaw : Law
{
    public static CellLaw Instance { get; } = new();

    public override string Name => "dmulti";

    public override bool IsDiscrete => true;

    public override ReadOnlySpan<int> CountArguments => [2];

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        // An empty cell adds nothing, but its weight must be valid. The log of a negative weight is NaN by itself.
        var term = Sparse.IsZero(x) ? Require(arguments[0]) : (x * FiniteLog(arguments[0])) - LogFactorial(x) + Require(x);
        if (arguments is not [_, var total, var size, var count])
        {
            return term;
        }

        // Counts that miss a fixed size are impossible whatever the weights are, and are refused before any search.
        var matches = Require(-Abs(size - count));
        return matches is { IsConstant: true, Value: < 0 } ? matches
            : Sparse.IsZero(count) ? term + matches
            : term + matches + LogFactorial(count) - (count * Log(total));
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (0, double.PositiveInfinity);

    public override double Draw(RandomStream random, ReadOnlySpan<double> arguments) => double.NaN;

    public override double Cdf(double x, ReadOnlySpan<double> arguments) => double.NaN;

    public override double Centre(ReadOnlySpan<double> arguments) => double.NaN;
}
