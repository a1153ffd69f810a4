using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PointMass.Numerics;

/// <summary>Whole-span arithmetic. The order of operations is fixed, so results do not depend on the processor.</summary>
internal static class Spans
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> terms)
    {
        Vector256<double> even = default, odd = default;
        for (; terms.Length >= 8; terms = terms[8..])
        {
            even += Vector256.Create(terms);
            odd += Vector256.Create(terms[4..]);
        }

        even += odd;
        double sum = even[0] + even[1] + even[2] + even[3];
        foreach (double term in terms)
        {
            sum += term;
        }

        return sum;
    }

    /// <summary>Over the length of <paramref name="a"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector256<double> sums = default;
        for (; a.Length >= 4; a = a[4..], b = b[4..])
        {
            sums += Vector256.Create(a) * Vector256.Create(b);
        }

        double sum = sums[0] + sums[1] + sums[2] + sums[3];
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary><c>target += factor * terms</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> terms)
    {
        for (; terms.Length >= 4 && target.Length >= 4; terms = terms[4..], target = target[4..])
        {
            (Vector256.Create<double>(target) + (Vector256.Create(terms) * factor)).CopyTo(target);
        }

        for (int i = 0; i < terms.Length; i++)
        {
            target[i] += factor * terms[i];
        }
    }

    /// <summary>
    /// Fills each row with a pattern times that row's scale, plus its offset. A row is a multiple of 16 numbers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void FillScaled(
        Span<double> rows, double[] pattern, ReadOnlySpan<double> offsets, ReadOnlySpan<double> scales)
    {
        fixed (double* start = rows, units = pattern)
        {
            double* at = start;
            for (int row = 0, count = rows.Length / pattern.Length; row < count; row++)
            {
                Vector256<double> offset = Vector256.Create(offsets[row]), scale = Vector256.Create(scales[row]);
                for (double* unit = units, end = units + pattern.Length; unit < end; unit += 16, at += 16)
                {
                    (offset + (scale * Vector256.Load(unit))).Store(at);
                    (offset + (scale * Vector256.Load(unit + 4))).Store(at + 4);
                    (offset + (scale * Vector256.Load(unit + 8))).Store(at + 8);
                    (offset + (scale * Vector256.Load(unit + 12))).Store(at + 12);
                }
            }
        }
    }
}
