namespace PointMass.Numerics;

/// <summary>
/// The exponential of a small matrix, by scaling, Taylor's series and squaring. Each thread keeps its last result, because the
/// elements are asked for one at a time.
/// </summary>
internal sealed class MatrixExponential
{
    // With a norm of at most 1/2, the series is good to rounding after this many terms.
    private const int Terms = 14;

    [ThreadStatic]
    private static MatrixExponential? last;

    private readonly double[] matrix, scaled, result, product;
    private readonly int size;
    private double multiplier = double.NaN;

    private MatrixExponential(int length) => (size, matrix, scaled, result, product) =
        ((int)Math.Sqrt(length), new double[length], new double[length], new double[length], new double[length]);

    /// <summary>exp(multiplier * matrix), by column. It is valid until this thread's next call.</summary>
    public static ReadOnlySpan<double> Of(ReadOnlySpan<double> matrix, double multiplier)
    {
        var work = last = last?.matrix.Length == matrix.Length ? last : new MatrixExponential(matrix.Length);
        if (work.multiplier != multiplier || !matrix.SequenceEqual(work.matrix))
        {
            matrix.CopyTo(work.matrix);
            work.multiplier = multiplier;
            work.Compute();
        }

        return work.result;
    }

    private void Compute()
    {
        // Taking out the least diagonal element leaves a matrix of intensities no negative element, so that nothing cancels.
        double least = double.PositiveInfinity, norm = 0;
        for (int i = 0; i < matrix.Length; i += size + 1)
        {
            least = Math.Min(least, multiplier * matrix[i]);
        }

        for (int i = 0; i < matrix.Length; i++)
        {
            scaled[i] = (multiplier * matrix[i]) - (i % (size + 1) == 0 ? least : 0);
            norm += Math.Abs(scaled[i]);
        }

        norm += Math.Abs(least);
        int squarings = double.IsFinite(norm) && norm > 0.5 ? Math.ILogB(norm) + 2 : 0;
        double scale = Math.ScaleB(1, -squarings);
        Array.Clear(result);
        for (int term = Terms + 1; term > 0; term--)
        {
            Multiply(scaled, scale / term);
            for (int i = 0; i < result.Length; i += size + 1)
            {
                result[i]++;
            }
        }

        double restored = Math.Exp(least * scale);
        for (int i = 0; i < result.Length; i++)
        {
            result[i] *= restored;
        }

        for (int i = 0; i < squarings; i++)
        {
            Multiply(result, 1);
        }
    }

    /// <summary>Replaces the result by <c>factor * left * result</c>.</summary>
    private void Multiply(double[] left, double factor)
    {
        for (int i = 0; i < product.Length; i++)
        {
            var (column, row) = Math.DivRem(i, size);
            double sum = 0;
            for (int k = 0; k < size; k++)
            {
                sum += left[row + (k * size)] * result[k + (column * size)];
            }

            product[i] = factor * sum;
        }

        product.CopyTo(result, 0);
    }
}
