using System.Runtime.CompilerServices;

namespace PointMass.Draws;

/// <summary>
/// Turns rows into columns a few rows at a time, so that both what is read and what is written stay in the cache.
/// </summary>
internal static class Tile
{
    public const int Height = 32;

    /// <summary>
    /// Copies rows that start <paramref name="rowStride"/> apart to columns that start <paramref name="columnStride"/> apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(
        ReadOnlySpan<double> rows, int rowStride, int height, int width, Span<double> columns, int columnStride)
    {
        for (int column = 0; column < width; column++)
        {
            Span<double> stretch = columns.Slice(column * columnStride, height);
            for (int i = 0, from = column; i < stretch.Length; i++, from += rowStride)
            {
                stretch[i] = rows[from];
            }
        }
    }
}
