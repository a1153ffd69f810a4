using System.Runtime.CompilerServices;

namespace PointMass.Numerics;

/// <summary>
/// A positive definite matrix, and a product L D L' that is near it, in which L has no more elements than the matrix. Its work is
/// linear in their number. Systems are solved by conjugate gradients, to a small part of a standard deviation. All results are
/// functions of the matrix alone, so they can serve as coordinates. Not thread-safe.
/// </summary>
internal sealed unsafe class IncompleteFactor(IncompleteLayout layout) : IFactor
{
    // If a pivot nearly vanishes, the diagonal is enlarged by a share, which grows until none does (Manteuffel 1980).
    private const double LeastPivot = 1e-6, FirstShift = 0.004, LargestShift = 10;

    // The squared error of a solution, in variances of the normal law that has the matrix as its precision.
    private const double Tolerance = 0.01;
    private const int MostSteps = 200;

    private readonly double[] matrix = new double[layout.Columns.Length], lower = new double[layout.Columns.Length];
    private readonly double[] reciprocals = new double[layout.Size], residual = new double[layout.Size];
    private readonly double[] direction = new double[layout.Size], product = new double[layout.Size];

    public Span<double> Elements => matrix;

    public ReadOnlySpan<double> Reciprocals => reciprocals;

    public void Clear() => Array.Clear(matrix);

    public double Factorise(int negativePivots = 0)
    {
        for (double shift = 0; !TryFactoriseInner(1 + shift); shift = Math.Max(FirstShift, 2 * shift))
        {
            if (shift > LargestShift)
            {
                return double.NaN;
            }
        }

        // An intercept's pivot is a small difference of large sums, so the border's rows come from solutions with the true
        // matrix.
        for (int row = layout.FirstOfBorder; row < layout.Size; row++)
        {
            var known = matrix.AsSpan(layout.Starts[row], row);
            var own = lower.AsSpan(layout.Starts[row], row);
            double diagonal = matrix[layout.Starts[row] + row];
            known.CopyTo(own);
            Iterate(own, diagonal);
            reciprocals[row] = 1 / (diagonal - Spans.Dot(known, own));
            MultiplyUpper(own);
        }

        double logDeterminant = 0;
        foreach (double reciprocal in reciprocals)
        {
            logDeterminant -= Math.Log(reciprocal);
        }

        return negativePivots == 0 && double.IsFinite(logDeterminant) ? logDeterminant : double.NaN;
    }

    public void Solve(Span<double> x) => Iterate(x, diagonal: null);

    /// <summary>Like the other products, it takes as many leading rows as x has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveLower(Span<double> x)
    {
        fixed (double* y = x, l = lower)
        fixed (int* columns = layout.Columns, starts = layout.Starts)
        {
            for (int row = 0; row < x.Length; row++)
            {
                y[row] -= Dot(l, columns, y, starts[row], starts[row + 1] - 1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveUpper(Span<double> x)
    {
        fixed (double* y = x, l = lower)
        fixed (int* columns = layout.Columns, starts = layout.Starts)
        {
            for (int row = x.Length - 1; row >= 0; row--)
            {
                AddScaled(l, columns, y, starts[row], starts[row + 1] - 1, -y[row]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyUpper(Span<double> x)
    {
        fixed (double* y = x, l = lower)
        fixed (int* columns = layout.Columns, starts = layout.Starts)
        {
            for (int row = 0; row < x.Length; row++)
            {
                AddScaled(l, columns, y, starts[row], starts[row + 1] - 1, y[row]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(double* elements, int* columns, double* x, nint from, nint to)
    {
        double even = 0, odd = 0;
        for (; from + 1 < to; from += 2)
        {
            (even, odd) = (even + (elements[from] * x[columns[from]]), odd + (elements[from + 1] * x[columns[from + 1]]));
        }

        return from < to ? even + odd + (elements[from] * x[columns[from]]) : even + odd;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(double* elements, int* columns, double* x, nint from, nint to, double factor)
    {
        while (--to >= from)
        {
            x[columns[to]] += factor * elements[to];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFactoriseInner(double enlargement)
    {
        // It holds the row of L D, and is zero outside the row's elements.
        Array.Clear(product);
        fixed (double* scaled = product, l = lower)
        fixed (int* columns = layout.Columns, starts = layout.Starts)
        {
            for (int row = 0; row < layout.FirstOfBorder; row++)
            {
                int diagonal = starts[row + 1] - 1;
                double pivot = enlargement * matrix[diagonal];
                for (int i = starts[row]; i < diagonal; i++)
                {
                    int column = columns[i];
                    scaled[column] = matrix[i] - Dot(l, columns, scaled, starts[column], starts[column + 1] - 1);
                    pivot -= scaled[column] * (l[i] = scaled[column] * reciprocals[column]);
                }

                for (int i = starts[row]; i < diagonal; i++)
                {
                    scaled[columns[i]] = 0;
                }

                reciprocals[row] = 1 / pivot;
                if (!(pivot > LeastPivot * Math.Abs(matrix[diagonal])))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>Conjugate gradients on the leading rows, with the factor as the preconditioner.</summary>
    /// <param name="x">The right side, and then the solution.</param>
    /// <param name="diagonal">If the right side is the next row: its diagonal, since the error counts against its pivot.</param>
    private void Iterate(Span<double> x, double? diagonal)
    {
        Span<double> r = residual.AsSpan(0, x.Length), p = direction.AsSpan(0, x.Length), z = product.AsSpan(0, x.Length);
        x.CopyTo(r);
        x.Clear();
        p.Clear();
        double before = 1, explained = 0;
        for (int step = 0; step < MostSteps; step++)
        {
            r.CopyTo(z);
            SolveLower(z);
            Spans.Multiply(z, reciprocals);
            SolveUpper(z);
            double error = Spans.Dot(r, z);
            if (!(error > Tolerance * Math.Abs(diagonal - explained ?? 1)))
            {
                return;
            }

            Spans.AddScaled(z, error / before, p);
            z.CopyTo(p);
            Multiply(p, z);
            double length = error / Spans.Dot(p, z);
            Spans.AddScaled(x, length, p);
            Spans.AddScaled(r, -length, z);
            (before, explained) = (error, explained + (length * error));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(Span<double> vector, Span<double> result)
    {
        fixed (double* x = vector, y = result, a = matrix)
        fixed (int* columns = layout.Columns, starts = layout.Starts)
        {
            for (int row = 0; row < vector.Length; row++)
            {
                y[row] = Dot(a, columns, x, starts[row], starts[row + 1]);
                AddScaled(a, columns, y, starts[row], starts[row + 1] - 1, x[row]);
            }
        }
    }
}
