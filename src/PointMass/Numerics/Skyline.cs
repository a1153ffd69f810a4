using System.Runtime.CompilerServices;

namespace PointMass.Numerics;

/// <summary>
/// The layout of a symmetric matrix whose rows are stored from their first nonzero column to the diagonal, and its
/// factorisation L D L' in that same space. A series' rows are short, so the work is linear in its length. Immutable.
/// </summary>
internal sealed class Skyline
{
    private readonly int[] firstColumns;

    // Element (row, column) is at starts[row] + column.
    private readonly int[] starts;

    public Skyline(int[] firstColumns)
    {
        (this.firstColumns, starts) = (firstColumns, new int[firstColumns.Length]);
        for (int row = 0; row < starts.Length; row++)
        {
            starts[row] = Length - firstColumns[row];
            Length += row - firstColumns[row] + 1;
        }
    }

    public int Length { get; }

    /// <summary>The multiplications that factorising a matrix of this shape takes, if that is below a limit.</summary>
    public static double Multiplications(int[] firstColumns, double limit)
    {
        double count = 0;
        for (int row = 0; row < firstColumns.Length && count < limit; row++)
        {
            for (int column = firstColumns[row]; column <= row; column++)
            {
                count += 3 + column - Math.Max(firstColumns[row], firstColumns[column]);
            }
        }

        return count;
    }

    public int IndexOf(int a, int b) => starts[Math.Max(a, b)] + Math.Min(a, b);

    /// <summary>Multiplies each row and each column by its factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(Span<double> matrix, ReadOnlySpan<double> factors)
    {
        for (int row = 0; row < starts.Length; row++)
        {
            for (int column = firstColumns[row]; column <= row; column++)
            {
                matrix[starts[row] + column] *= factors[row] * factors[column];
            }
        }
    }

    /// <summary>
    /// Overwrites the matrix by L, with 1 / D on its diagonal. Returns the log determinant, or NaN if it is not positive
    /// definite.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Factorise(Span<double> matrix)
    {
        double logDeterminant = 0, product = 1;
        for (int row = 0; row < starts.Length; row++)
        {
            int first = firstColumns[row], own = starts[row];
            for (int column = first + 1; column < row; column++)
            {
                double sum = 0;
                for (int k = Math.Max(first, firstColumns[column]), other = starts[column]; k < column; k++)
                {
                    sum += matrix[own + k] * matrix[other + k];
                }

                matrix[own + column] -= sum;
            }

            double pivot = matrix[own + row];
            for (int column = first; column < row; column++)
            {
                double scaled = matrix[own + column] * matrix[starts[column] + column];
                (pivot, matrix[own + column]) = (pivot - (scaled * matrix[own + column]), scaled);
            }

            if (!(pivot is > 1e-100 and < 1e100))
            {
                return double.NaN;
            }

            (matrix[own + row], product) = (1 / pivot, product * pivot);
            (logDeterminant, product) = product is > 1e-200 and < 1e200
                ? (logDeterminant, product)
                : (logDeterminant + Math.Log(product), 1);
        }

        return logDeterminant + Math.Log(product);
    }

    /// <summary>The square roots of 1 / D.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sds(ReadOnlySpan<double> factor, Span<double> spreads)
    {
        for (int row = 0; row < starts.Length; row++)
        {
            spreads[row] = Math.Sqrt(factor[starts[row] + row]);
        }
    }

    /// <summary>x becomes the solution of L y = x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveLower(ReadOnlySpan<double> factor, Span<double> x)
    {
        for (int row = 0; row < starts.Length; row++)
        {
            double rest = x[row];
            for (int column = firstColumns[row], own = starts[row]; column < row; column++)
            {
                rest -= factor[own + column] * x[column];
            }

            x[row] = rest;
        }
    }

    /// <summary>x becomes the solution of L' y = x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveUpper(ReadOnlySpan<double> factor, Span<double> x)
    {
        for (int row = starts.Length - 1; row > 0; row--)
        {
            Spread(factor, x, row, -x[row]);
        }
    }

    /// <summary>x becomes L' x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyUpper(ReadOnlySpan<double> factor, Span<double> x)
    {
        for (int row = 1; row < starts.Length; row++)
        {
            Spread(factor, x, row, x[row]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Spread(ReadOnlySpan<double> factor, Span<double> x, int row, double amount)
    {
        for (int column = firstColumns[row], own = starts[row]; column < row; column++)
        {
            x[column] += factor[own + column] * amount;
        }
    }
}
