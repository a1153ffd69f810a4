using System.Runtime.CompilerServices;

namespace PointMass.Numerics;

/// <summary>Multiplies dense matrices of fixed shapes, which are stored by column. Not thread-safe.</summary>
internal sealed unsafe class DenseProduct(int rows, int inner, int columns)
{
    private const int Side = Tiles.Side;

    private readonly AlignedBuffer<double> left = new(Tiles.CountFor(rows) * Side * inner);
    private readonly AlignedBuffer<double> right = new(Tiles.CountFor(columns) * Side * inner), tile = new(Tiles.Length);

    /// <summary>Rough processor cycles.</summary>
    public static double WorkOf(int rows, int inner, int columns) =>
        (0.08 * rows * inner * columns) + (2.0 * ((rows * inner) + (inner * columns) + (rows * columns)));

    /// <summary>Writes a b. A factor that is turned is stored as its transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> a, bool isATurned, ReadOnlySpan<double> b, bool isBTurned, Span<double> product)
    {
        Pack(a, rows, isATurned, left.Span);
        Pack(b, columns, !isBTurned, right.Span);
        double* sums = (double*)tile.AddressOf(0);
        for (int column = 0; column < columns; column += Side)
        {
            for (int row = 0; row < rows; row += Side)
            {
                Tiles.Clear(sums);
                Tiles.SubtractOuter(sums, (double*)left.AddressOf(row * inner), (double*)right.AddressOf(column * inner), inner);
                for (int j = 0; j < Math.Min(Side, columns - column); j++)
                {
                    var target = product.Slice(row + ((column + j) * rows), Math.Min(Side, rows - row));
                    for (int i = 0; i < target.Length; i++)
                    {
                        target[i] = -sums[i + (j * Side)];
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pack(ReadOnlySpan<double> matrix, int count, bool isTurned, Span<double> panels)
    {
        var (down, across) = isTurned ? (inner, 1) : (1, count);
        for (int i = 0; i < count; i++)
        {
            int start = (i / Side * Side * inner) + (i % Side);
            for (int k = 0; k < inner; k++)
            {
                panels[start + (k * Side)] = matrix[(i * down) + (k * across)];
            }
        }
    }
}
