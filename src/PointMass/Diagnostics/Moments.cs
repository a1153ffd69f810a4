using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PointMass.Diagnostics;

/// <summary>Vectorised passes over a stretch of draws.</summary>
internal static class Moments
{
    /// <summary>The least and greatest value, which mean nothing if one is NaN, and whether all are whole numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Lowest, double Highest, bool Whole) Range(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<double> lows = new(values[0]), highs = lows;
        foreach (Vector<double> vector in vectors)
        {
            (lows, highs) = (Vector.MinNative(lows, vector), Vector.MaxNative(highs, vector));
        }

        double lowest = values[0], highest = lowest;
        for (int i = 0; i < Vector<double>.Count; i++)
        {
            (lowest, highest) = (Math.Min(lowest, lows[i]), Math.Max(highest, highs[i]));
        }

        foreach (double value in values[(vectors.Length * Vector<double>.Count)..])
        {
            (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
        }

        int wholes = 0;
        while (wholes < values.Length && values[wholes] == Math.Floor(values[wholes]))
        {
            wholes++;
        }

        return (lowest, highest, wholes == values.Length);
    }

    /// <summary>
    /// Summed about the first value, so that a high level costs no digits and equal values give exactly that value.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mean(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<double> origin = new(values[0]), even = default, odd = default;
        int i = 0;
        for (; i + 1 < vectors.Length; i += 2)
        {
            even += vectors[i] - origin;
            odd += vectors[i + 1] - origin;
        }

        double sum = Vector.Sum(even + odd);
        foreach (double value in values[(i * Vector<double>.Count)..])
        {
            sum += value - values[0];
        }

        return values[0] + (sum / values.Length);
    }

    /// <summary>Writes the deviations from <paramref name="mean"/>, and returns the sum of their squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Centre(ReadOnlySpan<double> values, double mean, Span<double> deviations)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Span<Vector<double>> target = MemoryMarshal.Cast<double, Vector<double>>(deviations);
        Vector<double> centre = new(mean), even = default, odd = default;
        int i = 0;
        for (; i + 1 < vectors.Length; i += 2)
        {
            Vector<double> first = target[i] = vectors[i] - centre, second = target[i + 1] = vectors[i + 1] - centre;
            even += first * first;
            odd += second * second;
        }

        double squares = Vector.Sum(even + odd);
        for (i *= Vector<double>.Count; i < values.Length; i++)
        {
            deviations[i] = values[i] - mean;
            squares += deviations[i] * deviations[i];
        }

        return squares;
    }

    /// <summary>Writes 1 for each value that is at most <paramref name="limit"/>, and 0 for the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Indicate(ReadOnlySpan<double> values, double limit, Span<double> indicators)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Span<Vector<double>> target = MemoryMarshal.Cast<double, Vector<double>>(indicators);
        for (int i = 0; i < vectors.Length; i++)
        {
            target[i] = Vector.LessThanOrEqual<double>(vectors[i], new Vector<double>(limit)) & Vector<double>.One;
        }

        for (int i = vectors.Length * Vector<double>.Count; i < values.Length; i++)
        {
            indicators[i] = values[i] <= limit ? 1 : 0;
        }
    }
}
