using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>
/// The state of a Markov chain in continuous time. It takes the earlier state, the time since, and the matrix of intensities by
/// column, whose rows add up to 0.
/// </summary>
internal sealed class MultistateLaw : StandardLaw
{
    private const double RowTolerance = 1e-6;

    public static MultistateLaw Instance { get; } = new();

    /// <summary>Takes a row and a column from 1, a multiplier, and a matrix; gives that element of the exponential.</summary>
    public static ScalarFunction Exponential { get; } = new("mexp", a =>
    {
        int size = (int)Math.Sqrt(a.Length - 3);
        double row = Math.Round(a[0]), column = Math.Round(a[1]);
        return Math.Min(row, column) >= 1 && Math.Max(row, column) <= size
            ? MatrixExponential.Of(a[3..], a[2])[(int)row - 1 + ((int)column - 1) * size]
            : double.NaN;
    });

    public override string Name => "dmstate";

    public override bool IsDiscrete => true;

    public override ReadOnlySpan<int> CountArguments => [0];

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        Expr[] rates = [.. arguments[2..]];
        int size = (int)Math.Sqrt(rates.Length);
        var signs = rates.Where((_, i) => i % (size + 1) != 0).Select(Require);
        var rows = Enumerable.Range(0, size)
            .Select(row => Require(RowTolerance - Abs(Sum([.. rates.Where((_, i) => i % size == row)]))));
        return FiniteLog(Call(Exponential, [arguments[0], x, .. arguments[1..]])) + Sum([.. signs, .. rows])
            + Require(arguments[1]) + Require(x - 1) + Require(size - x);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (1, SizeOf(arguments.Length));

    protected override bool Accepts(ReadOnlySpan<double> arguments)
    {
        int size = SizeOf(arguments.Length);
        bool isValid = IsCount(arguments[0] - 1) && arguments[0] <= size && arguments[1] >= 0;
        for (int row = 0; row < size; row++)
        {
            double total = 0;
            for (int column = 0; column < size; column++)
            {
                double rate = arguments[2 + row + column * size];
                (total, isValid) = (total + rate, isValid && (rate >= 0 || row == column));
            }

            isValid &= Math.Abs(total) <= RowTolerance;
        }

        return isValid;
    }

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) =>
        CategoricalLaw.Instance.Draw(random, Row(arguments, stackalloc double[SizeOf(arguments.Length)]));

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        CategoricalLaw.Instance.Tails(x, Row(arguments, stackalloc double[SizeOf(arguments.Length)]));

    protected override double CentreValid(ReadOnlySpan<double> arguments) =>
        CategoricalLaw.Instance.Centre(Row(arguments, stackalloc double[SizeOf(arguments.Length)]));

    private static int SizeOf(int argumentCount) => (int)Math.Sqrt(argumentCount - 2);

    private static Span<double> Row(ReadOnlySpan<double> arguments, Span<double> row)
    {
        var transitions = MatrixExponential.Of(arguments[2..], arguments[1]);
        for (int column = 0; column < row.Length; column++)
        {
            row[column] = transitions[(int)arguments[0] - 1 + column * row.Length];
        }

        return row;
    }
}
