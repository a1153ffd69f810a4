using PointMass.Symbolic;
using static PointMass.Graph.Sparse;

namespace PointMass.Graph;

/// <summary>A square matrix of expressions, column-major. Its decompositions work in place, and so use it up.</summary>
internal sealed class SquareMatrix(int size, Expr[] elements)
{
    public int Size => size;

    /// <summary>False if two constants that mirror each other differ.</summary>
    public bool MayBeSymmetric => Enumerable.Range(0, size).All(i => Enumerable.Range(0, i).All(j =>
        !this[i, j].IsConstant || !this[j, i].IsConstant
        || Math.Abs(this[i, j].Value - this[j, i].Value) <= 1e-7 * (1 + Math.Abs(this[i, j].Value))));

    public Expr this[int row, int column]
    {
        get => elements[row + (column * size)];
        set => elements[row + (column * size)] = value;
    }

    public static SquareMatrix Of(int size, Func<int, int, Expr> element) =>
        new(size, [.. Enumerable.Range(0, size * size).Select(i => element(i % size, i / size))]);

    public Tensor ToTensor() => new([size, size], elements);

    /// <summary>The matrix times its own transpose.</summary>
    public Tensor TimesTranspose(ArrayCall call) =>
        MatrixAlgebra.Product(call with { Arguments = [ToTensor(), Of(size, (i, j) => this[j, i]).ToTensor()] });

    /// <summary>By Gauss-Jordan elimination. Rows are exchanged only where the data show which pivot is largest.</summary>
    public SquareMatrix Inverse()
    {
        var inverse = Of(size, (i, j) => i == j ? 1 : 0);
        for (int k = 0; k < size; k++)
        {
            int best = PivotRow(k);
            var pivot = this[best, k];
            for (int j = 0; j < size; j++)
            {
                (this[best, j], this[k, j]) = (this[k, j], j > k ? Divide(this[best, j], pivot) : 0);
                (inverse[best, j], inverse[k, j]) = (inverse[k, j], Divide(inverse[best, j], pivot));
            }

            for (int i = 0; i < size; i++)
            {
                var factor = this[i, k];
                for (int j = 0; j < size && !IsZero(factor); j++)
                {
                    this[i, j] = j > k ? Subtract(this[i, j], Multiply(factor, this[k, j])) : 0;
                    inverse[i, j] = Subtract(inverse[i, j], Multiply(factor, inverse[k, j]));
                }
            }
        }

        return inverse;
    }

    /// <summary>
    /// Writes a symmetric matrix as L D L', and returns the diagonal of D, which is positive if and only if the matrix is
    /// positive definite. The part of L below its unit diagonal replaces that of the matrix.
    /// </summary>
    public Expr[] Factorise()
    {
        var pivots = new Expr[size];
        for (int k = 0; k < size; k++)
        {
            pivots[k] = this[k, k];
            for (int i = size - 1; i > k; i--)
            {
                var factor = Divide(this[i, k], pivots[k]);
                for (int j = k + 1; j <= i; j++)
                {
                    this[i, j] = Subtract(this[i, j], Multiply(factor, this[j, k]));
                }

                this[i, k] = factor;
            }
        }

        return pivots;
    }

    private int PivotRow(int column)
    {
        int best = column;
        for (int i = column + 1; i < size && this[best, column].IsConstant; i++)
        {
            Expr held = this[best, column], other = this[i, column];
            best = (other.IsConstant ? Math.Abs(other.Value) > Math.Abs(held.Value) : IsZero(held)) ? i : best;
        }

        return best;
    }
}
