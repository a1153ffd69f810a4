using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// A normal vector as a chain of regressions. Its precision matrix is B' D B, with B unit lower triangular and D diagonal, so the
/// elements of B (x - mean) are independent, with the precisions in D.
/// </summary>
/// <param name="Rows">The elements of B left of its diagonal that are not zero.</param>
/// <param name="Precisions">The diagonal of D. One of them is not positive if the matrix was not positive definite.</param>
internal sealed record Conditionals((int Column, Expr Weight)[][] Rows, Expr[] Precisions)
{
    // A longer row is one stored operation.
    private const int LongestWrittenRow = 40;

    public int Size => Precisions.Length;

    /// <summary>Factorises with the order of the components reversed, which turns L D L' into B' D B.</summary>
    public static Conditionals OfPrecision(SquareMatrix precision)
    {
        int last = precision.Size - 1;
        var reversed = SquareMatrix.Of(precision.Size, (i, j) => precision[last - i, last - j]);
        var pivots = reversed.Factorise();
        Array.Reverse(pivots);
        return Of((i, j) => reversed[last - j, last - i], pivots);
    }

    /// <summary>If the covariance is L D L', then B is the inverse of L, and D holds the variances.</summary>
    public static Conditionals OfCovariance(SquareMatrix covariance)
    {
        var variances = covariance.Factorise();
        var weights = SquareMatrix.Of(covariance.Size, (i, j) => i == j ? 1 : 0);
        for (int i = 1; i < covariance.Size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                var below = Sparse.Sum(i - j - 1, k => Sparse.Multiply(covariance[i, j + 1 + k], weights[j + 1 + k, j]));
                weights[i, j] = Sparse.Subtract(0, Sparse.Add(covariance[i, j], below));
            }
        }

        return Of((i, j) => weights[i, j], Array.ConvertAll(variances, variance => 1 / variance));
    }

    public static Conditionals Of(Func<int, int, Expr> weight, Expr[] precisions) => new(
        [.. precisions.Select((_, i) =>
            Enumerable.Range(0, i).Select(j => (j, Weight: weight(i, j))).Where(term => !Sparse.IsZero(term.Weight)).ToArray())],
        precisions);

    /// <summary>B.</summary>
    public SquareMatrix Weights()
    {
        var weights = SquareMatrix.Of(Size, (i, j) => i == j ? 1 : 0);
        foreach (var (i, row) in Rows.Index())
        {
            Array.ForEach(row, term => weights[i, term.Column] = term.Weight);
        }

        return weights;
    }

    /// <summary>A row of B times the deviations before its own.</summary>
    public Expr Explained(int row, Expr[] deviations) => Size > LongestWrittenRow
        ? Sparse.Dot(Rows[row].Select(term => (term.Weight, deviations[term.Column])))
        : Sparse.Sum(Rows[row].Length, k => Rows[row][k].Weight * deviations[Rows[row][k].Column]);
}
