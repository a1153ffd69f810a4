using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PointMass.Numerics;

/// <summary>
/// The eigenvalues and eigenvectors of a symmetric matrix, by Householder reflections and then implicit QL steps. Vectors are
/// rows, so that every inner loop runs along memory: warm-up does this often enough for that to count.
/// </summary>
internal static class SymmetricEigen
{
    private const int MostSteps = 60;

    /// <summary>Overwrites the matrix. Row i of the vectors belongs to value i.</summary>
    public static (double[] Values, double[][] Vectors) Of(double[][] matrix)
    {
        int size = matrix.Length;
        double[][] vectors = [.. Enumerable.Range(0, size).Select(_ => new double[size])];
        var (diagonal, beside) = (new double[size], new double[size]);
        Tridiagonalise(matrix, diagonal, beside, vectors);
        for (int first = 0; first < size; first++)
        {
            for (int step = 0; step < MostSteps && EndOfBlock(diagonal, beside, first) is var last && last > first; step++)
            {
                ShiftedStep(diagonal, beside, vectors, first, last);
            }
        }

        return (diagonal, vectors);
    }

    /// <summary>Leaves element (i, i + 1) in <c>beside[i]</c>, and the product of the reflections in the vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tridiagonalise(double[][] matrix, double[] diagonal, double[] beside, double[][] vectors)
    {
        int size = matrix.Length;
        var image = new double[size];
        for (int row = 0; row < size; row++)
        {
            // The rest of this row becomes the normal of its reflection, with a squared length of 2.
            var normal = matrix[row].AsSpan(row + 1);
            (diagonal[row], vectors[row][row]) = (matrix[row][row], 1);
            double length = Math.Sqrt(Spans.Dot(normal, normal));
            if (length < 1e-150)
            {
                normal.Clear();
                continue;
            }

            beside[row] = -Math.CopySign(length, normal[0]);
            normal[0] -= beside[row];
            double factor = Math.Sqrt(2 / Spans.Dot(normal, normal));
            foreach (ref double element in normal)
            {
                element *= factor;
            }

            var pulled = image.AsSpan(0, normal.Length);
            for (int i = 0; i < pulled.Length; i++)
            {
                pulled[i] = Spans.Dot(normal, matrix[row + 1 + i].AsSpan(row + 1));
            }

            Spans.AddScaled(pulled, -Spans.Dot(normal, pulled) / 2, normal);
            for (int i = 0; i < pulled.Length; i++)
            {
                Spans.AddScaled(matrix[row + 1 + i].AsSpan(row + 1), -normal[i], pulled);
                Spans.AddScaled(matrix[row + 1 + i].AsSpan(row + 1), -pulled[i], normal);
            }
        }

        for (int row = size - 2; row >= 0; row--)
        {
            var normal = matrix[row].AsSpan(row + 1);
            foreach (double[] vector in vectors.AsSpan(row + 1))
            {
                Spans.AddScaled(vector.AsSpan(row + 1), -Spans.Dot(normal, vector.AsSpan(row + 1)), normal);
            }
        }
    }

    /// <summary>The last row of the block that starts at a row and that negligible elements cut off from the rest.</summary>
    private static int EndOfBlock(double[] diagonal, double[] beside, int row)
    {
        while (row + 1 < diagonal.Length
            && Math.Abs(beside[row]) > 1e-15 * (Math.Abs(diagonal[row]) + Math.Abs(diagonal[row + 1])))
        {
            row++;
        }

        return row;
    }

    /// <summary>Chases a bulge up a block by plane rotations, with Wilkinson's shift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ShiftedStep(double[] diagonal, double[] beside, double[][] vectors, int first, int last)
    {
        double gap = (diagonal[first + 1] - diagonal[first]) / (2 * beside[first]);
        double lead = diagonal[last] - diagonal[first] + (beside[first] / (gap + Math.CopySign(double.Hypot(gap, 1), gap)));
        double sine = 1, cosine = 1, carried = 0;
        for (int row = last - 1; row >= first; row--)
        {
            double bulge = sine * beside[row], kept = cosine * beside[row];
            double radius = beside[row + 1] = Math.Sqrt((bulge * bulge) + (lead * lead));
            if (radius == 0)
            {
                (diagonal[row + 1], beside[last]) = (diagonal[row + 1] - carried, 0);
                return;
            }

            (sine, cosine) = (bulge / radius, lead / radius);
            double below = diagonal[row + 1] - carried, mixed = ((diagonal[row] - below) * sine) + (2 * cosine * kept);
            carried = sine * mixed;
            (diagonal[row + 1], lead) = (below + carried, (cosine * mixed) - kept);
            Rotate(vectors[row], vectors[row + 1], cosine, sine);
        }

        (diagonal[first], beside[first], beside[last]) = (diagonal[first] - carried, lead, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(Span<double> upper, Span<double> lower, double cosine, double sine)
    {
        for (; upper.Length >= 4 && lower.Length >= 4; upper = upper[4..], lower = lower[4..])
        {
            Vector256<double> a = Vector256.Create<double>(upper), b = Vector256.Create<double>(lower);
            ((a * cosine) - (b * sine)).CopyTo(upper);
            ((a * sine) + (b * cosine)).CopyTo(lower);
        }

        for (int i = 0; i < upper.Length; i++)
        {
            (upper[i], lower[i]) = ((upper[i] * cosine) - (lower[i] * sine), (upper[i] * sine) + (lower[i] * cosine));
        }
    }
}
