namespace PointMass.Numerics;

/// <summary>
/// Symmetric positive definite matrices of a few rows. MathNet does this too, but setting up its linear algebra takes
/// longer than a small model's whole warm-up.
/// </summary>
internal static class SmallMatrix
{
    /// <summary>The lower factor. A pivot that rounding has spoiled is replaced by a small positive one.</summary>
    public static double[,] Cholesky(int size, Func<int, int, double> element)
    {
        var lower = new double[size, size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = element(i, j);
                for (int k = 0; k < j; k++)
                {
                    rest -= lower[i, k] * lower[j, k];
                }

                lower[i, j] = i == j ? Math.Sqrt(Math.Max(rest, 1e-12 * element(i, i))) : rest / lower[j, j];
            }
        }

        return lower;
    }

    public static double[,] Inverse(int size, Func<int, int, double> element)
    {
        var (lower, inverse) = (Cholesky(size, element), new double[size, size]);
        for (int column = 0; column < size; column++)
        {
            for (int i = 0; i < size; i++)
            {
                double rest = i == column ? 1 : 0;
                for (int k = 0; k < i; k++)
                {
                    rest -= lower[i, k] * inverse[k, column];
                }

                inverse[i, column] = rest / lower[i, i];
            }

            for (int i = size - 1; i >= 0; i--)
            {
                for (int k = i + 1; k < size; k++)
                {
                    inverse[i, column] -= lower[k, i] * inverse[k, column];
                }

                inverse[i, column] /= lower[i, i];
            }
        }

        return inverse;
    }
}
