using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// <c>dlkj_corr_cholesky(eta, p)</c>: the upper Cholesky factor of a correlation matrix whose density is its determinant to the
/// power eta - 1. Its partial correlations are independent (Lewandowski, Kurowicka and Joe 2009), and are hidden beta unknowns.
/// </summary>
internal static class CorrelationRoot
{
    public static int[] Dimensions(ArrayCall call) =>
        call.Scalar(1) is { IsConstant: true, Value: >= 1 and <= Limits.DenseRows and var size } && double.IsInteger(size)
            ? [(int)size, (int)size]
            : throw call.Error(
                $"p of {call.Name} must be a whole number from 1 to {NumberText.Of(Limits.DenseRows)}, fixed by the data");

    public static void Expand(Expansion x)
    {
        var (eta, size) = (x.Call.Scalar(0), Dimensions(x.Call)[0]);
        if (eta is { IsConstant: true, Value: not > 0 } || Enumerable.Range(0, x.Length).Any(x.IsObserved))
        {
            throw x.Call.Error($"{x.Call.Name} needs a positive eta, and none of its matrix may be in the data");
        }

        // The beta laws could stay valid where eta is not.
        Expr ShapeOf(int row) => Expr.Select(Expr.Less(0, eta), eta + ((size - 2 - row) / 2.0), -1);
        var rows = Enumerable.Range(0, size).SelectMany(column => Enumerable.Range(0, column));
        var shares =
            x.DrawHidden("correlations", BetaLaw.Instance, [.. rows.Select(row => new[] { ShapeOf(row), ShapeOf(row) })]);
        for (int column = 0, next = 0; column < size; column++)
        {
            // What is left of the column's unit length.
            Expr left = 1;
            for (int row = 0; row < size; row++)
            {
                var share = row < column ? shares[next++] : null;
                x.Derive(row + (column * size), share is not null ? ((2 * share) - 1) * left : row == column ? left : 0);
                left = share is null ? left : x.ShareIfLong(left * 2 * Expr.Sqrt(share * (1 - share)));
            }
        }
    }
}
