using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
        b = b[..a.Length];
        Vector256<double> even = default, odd = default;
        int i = 0;
        for (; i + 8 <= a.Length; i += 8)
        {
            even += Four(a, i) * Four(b, i);
            odd += Four(a, i + 4) * Four(b, i + 4);
        }

        even += i + 4 <= a.Length ? odd + (Four(a, i) * Four(b, i)) : odd;
        double sum = even[0] + even[1] + even[2] + even[3];
        for (i = a.Length & ~3; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary><c>target = a + b</c>, over the length of the target, which may be either of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> target)
    {
        a = a[..target.Length];
        b = b[..target.Length];
        int i = 0;
        for (; i + 4 <= target.Length; i += 4)
        {
            (Four(a, i) + Four(b, i)).StoreUnsafe(ref MemoryMarshal.GetReference(target), (nuint)i);
        }

        for (; i < target.Length; i++)
        {
            target[i] = a[i] + b[i];
        }
    }

    /// <summary><c>target += factor * terms</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> terms)
    {
        target = target[..terms.Length];
        int i = 0;
        for (; i + 4 <= terms.Length; i += 4)
        {
            (Four(target, i) + (Four(terms, i) * factor)).StoreUnsafe(ref MemoryMarshal.GetReference(target), (nuint)i);
        }

        for (; i < terms.Length; i++)
        {
            target[i] += factor * terms[i];
        }
    }

    /// <summary><c>target *= factor</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> target, double factor)
    {
        int i = 0;
        for (; i + 4 <= target.Length; i += 4)
        {
            (Four(target, i) * factor).StoreUnsafe(ref MemoryMarshal.GetReference(target), (nuint)i);
        }

        for (; i < target.Length; i++)
        {
            target[i] *= factor;
        }
    }

    /// <summary><c>target *= factors</c>, over the length of the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(Span<double> target, ReadOnlySpan<double> factors)
    {
        factors = factors[..target.Length];
        int i = 0;
        for (; i + 4 <= target.Length; i += 4)
        {
            (Four(target, i) * Four(factors, i)).StoreUnsafe(ref MemoryMarshal.GetReference(target), (nuint)i);
        }

        for (; i < target.Length; i++)
        {
            target[i] *= factors[i];
        }
    }

    /// <summary><c>target[i] = source[places[i]]</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(ReadOnlySpan<double> source, ReadOnlySpan<int> places, Span<double> target)
    {
        target = target[..places.Length];
        for (int i = 0; i < places.Length; i++)
        {
            target[i] = source[places[i]];
        }
    }

    /// <summary><c>target[places[i]] = source[i]</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(ReadOnlySpan<double> source, ReadOnlySpan<int> places, Span<double> target)
    {
        source = source[..places.Length];
        for (int i = 0; i < places.Length; i++)
        {
            target[places[i]] = source[i];
        }
    }

    /// <summary><c>target += factor * (a - b)</c>, over the length of the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaledDifference(Span<double> target, double factor, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        a = a[..target.Length];
        b = b[..target.Length];
        int i = 0;
        for (; i + 4 <= target.Length; i += 4)
        {
            var sum = Four(target, i) + ((Four(a, i) - Four(b, i)) * factor);
            sum.StoreUnsafe(ref MemoryMarshal.GetReference(target), (nuint)i);
        }

        for (; i < target.Length; i++)
        {
            target[i] += factor * (a[i] - b[i]);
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

    /// <summary>The caller has checked the bounds, once for its whole loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Four(ReadOnlySpan<double> numbers, int first) =>
        Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(numbers), (nuint)first);
}
