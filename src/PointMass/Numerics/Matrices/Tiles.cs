using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PointMass.Numerics;

/// <summary>
/// Arithmetic on tiles of 8 by 8 numbers, stored by column so that a column is one vector. Tiles side by side make a panel of 8
/// rows. Each sum is taken in the same order at every vector width.
/// </summary>
internal static unsafe class Tiles
{
    public const int Side = 8, Length = Side * Side;

    public static int CountFor(int rows) => (rows + Side - 1) / Side;

    /// <summary><c>target -= a b'</c>, for two panels of some columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SubtractOuter(double* target, double* a, double* b, int columns) =>
        Subtract(target, a, b, columns, along: Side, across: 1);

    /// <summary><c>target -= a b</c>, for two tiles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SubtractProduct(double* target, double* a, double* b) =>
        Subtract(target, a, b, Side, along: 1, across: Side);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clear(double* tile)
    {
        for (int i = 0; i < Length; i += 2 * Side)
        {
            Vector512<double>.Zero.Store(tile + i);
            Vector512<double>.Zero.Store(tile + i + Side);
        }
    }

    /// <summary>Each column of the target becomes that of the source times its factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ScaleColumns(double* target, double* source, double* factors)
    {
        for (int column = 0; column < Side; column++)
        {
            (Vector512.Load(source + (column * Side)) * factors[column]).Store(target + (column * Side));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(double* target, double* source)
    {
        if (Avx.IsSupported)
        {
            TransposeQuarter(target, source);
            TransposeQuarter(target + 32, source + 4);
            TransposeQuarter(target + 4, source + 32);
            TransposeQuarter(target + 36, source + 36);
            return;
        }

        for (double* end = source + Side; source < end; source++, target += Side)
        {
            (target[0], target[1], target[2], target[3]) = (source[0], source[8], source[16], source[24]);
            (target[4], target[5], target[6], target[7]) = (source[32], source[40], source[48], source[56]);
        }
    }

    /// <summary>A panel of whole tiles times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Times(double* panel, double* x, int columns)
    {
        Vector512<double> s0 = default, s1 = default, s2 = default, s3 = default;
        for (double* end = x + columns; x < end; x += 4, panel += 4 * Side)
        {
            (s0, s1) = (Plus(s0, Vector512.Load(panel), x[0]), Plus(s1, Vector512.Load(panel + 8), x[1]));
            (s2, s3) = (Plus(s2, Vector512.Load(panel + 16), x[2]), Plus(s3, Vector512.Load(panel + 24), x[3]));
        }

        return s0 + s1 + (s2 + s3);
    }

    /// <summary>
    /// Writes a symmetric tile as L D L', from its lower triangle. The part of L below the diagonal replaces the tile.
    /// </summary>
    /// <param name="tile">The matrix.</param>
    /// <param name="undo">Gets minus the inverse of L.</param>
    /// <param name="reciprocals">Gets the diagonal of the inverse of D.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Factorise(double* tile, double* undo, double* reciprocals)
    {
        var rows = Vector512.Create(0.0, 1, 2, 3, 4, 5, 6, 7);
        for (int k = 0; k < Side; k++)
        {
            double* own = tile + (k * Side);
            var below = Vector512.Load(own) & Vector512.GreaterThan(rows, Vector512.Create((double)k));
            var minus = below * -(reciprocals[k] = 1 / own[k]);
            for (int later = k + 1; later < Side; later++)
            {
                Plus(Vector512.Load(tile + (later * Side)), minus, own[later]).Store(tile + (later * Side));
            }

            for (double* earlier = undo; earlier < undo + (k * Side); earlier += Side)
            {
                Plus(Vector512.Load(earlier), minus, earlier[k]).Store(earlier);
            }

            (-minus).Store(own);
            (-minus - (Vector512<double>.One & Vector512.Equals(rows, Vector512.Create((double)k)))).Store(undo + (k * Side));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeQuarter(double* target, double* source)
    {
        for (double* end = source + 4; source < end; source += 2, target += 2 * Side)
        {
            var even = Vector256.Create(Vector128.Load(source), Vector128.Load(source + 16));
            var odd = Vector256.Create(Vector128.Load(source + 8), Vector128.Load(source + 24));
            Avx.UnpackLow(even, odd).Store(target);
            Avx.UnpackHigh(even, odd).Store(target + Side);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Plus(Vector512<double> sum, Vector512<double> column, double factor) =>
        Vector512.MultiplyAddEstimate(column, Vector512.Create(factor), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Plus(Vector256<double> sum, Vector256<double> column, double factor) =>
        Vector256.MultiplyAddEstimate(column, Vector256.Create(factor), sum);

    /// <summary>Column c of the target loses column k of a times <c>b[k * along + c * across]</c>, for each k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(double* t, double* a, double* b, int count, int along, int across)
    {
        if (!Vector512.IsHardwareAccelerated)
        {
            // Narrower processors have too few registers for a whole tile.
            SubtractHalf(t, a, b, count, along, across);
            SubtractHalf(t + 4, a + 4, b, count, along, across);
            return;
        }

        Vector512<double> c0 = Vector512.Load(t), c1 = Vector512.Load(t + 8), c2 = Vector512.Load(t + 16);
        Vector512<double> c3 = Vector512.Load(t + 24), c4 = Vector512.Load(t + 32), c5 = Vector512.Load(t + 40);
        Vector512<double> c6 = Vector512.Load(t + 48), c7 = Vector512.Load(t + 56);
        for (double* end = a + (count * Side); a < end; a += Side, b += along)
        {
            var v = -Vector512.Load(a);
            (c0, c1, c2) = (Plus(c0, v, b[0]), Plus(c1, v, b[across]), Plus(c2, v, b[2 * across]));
            (c3, c4, c5) = (Plus(c3, v, b[3 * across]), Plus(c4, v, b[4 * across]), Plus(c5, v, b[5 * across]));
            (c6, c7) = (Plus(c6, v, b[6 * across]), Plus(c7, v, b[7 * across]));
        }

        c0.Store(t);
        c1.Store(t + 8);
        c2.Store(t + 16);
        c3.Store(t + 24);
        c4.Store(t + 32);
        c5.Store(t + 40);
        c6.Store(t + 48);
        c7.Store(t + 56);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractHalf(double* t, double* a, double* b, int count, int along, int across)
    {
        Vector256<double> c0 = Vector256.Load(t), c1 = Vector256.Load(t + 8), c2 = Vector256.Load(t + 16);
        Vector256<double> c3 = Vector256.Load(t + 24), c4 = Vector256.Load(t + 32), c5 = Vector256.Load(t + 40);
        Vector256<double> c6 = Vector256.Load(t + 48), c7 = Vector256.Load(t + 56);
        for (double* end = a + (count * Side); a < end; a += Side, b += along)
        {
            var v = -Vector256.Load(a);
            (c0, c1, c2) = (Plus(c0, v, b[0]), Plus(c1, v, b[across]), Plus(c2, v, b[2 * across]));
            (c3, c4, c5) = (Plus(c3, v, b[3 * across]), Plus(c4, v, b[4 * across]), Plus(c5, v, b[5 * across]));
            (c6, c7) = (Plus(c6, v, b[6 * across]), Plus(c7, v, b[7 * across]));
        }

        c0.Store(t);
        c1.Store(t + 8);
        c2.Store(t + 16);
        c3.Store(t + 24);
        c4.Store(t + 32);
        c5.Store(t + 40);
        c6.Store(t + 48);
        c7.Store(t + 56);
    }
}
