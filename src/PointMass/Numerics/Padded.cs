using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace PointMass.Numerics;

/// <summary>
/// Arithmetic on short arrays that have <see cref="Zeros"/> after their ends, so that it can work on whole vectors.
/// </summary>
internal static unsafe class Padded
{
    /// <summary>The least number of them.</summary>
    public const int Zeros = 16;

    /// <summary>Makes an array of one number, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double* Fill(double number, int length, double* target)
    {
        for (int i = 0; i < length; i += 4)
        {
            Vector256.Create(number).Store(target + i);
        }

        return EndAt(length, target);
    }

    /// <summary>Returns the copy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double* Copy(double* source, int length, double* target)
    {
        for (int i = 0; i < length; i += 4)
        {
            Vector256.Load(source + i).Store(target + i);
        }

        return EndAt(length, target);
    }

    /// <summary>Writes the zeros after an array, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double* EndAt(int length, double* array)
    {
        Four.Zero.Store(array + length);
        Four.Zero.Store(array + length + 4);
        Four.Zero.Store(array + length + 8);
        Four.Zero.Store(array + length + 12);
        return array;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(double* a, double* b, int length)
    {
        Four sum = default;
        for (int i = 0; i < length; i += 4)
        {
            sum = Vector256.MultiplyAddEstimate(Vector256.Load(a + i), Vector256.Load(b + i), sum);
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(double* terms, int length)
    {
        Four sum = default;
        for (int i = 0; i < length; i += 4)
        {
            sum += Vector256.Load(terms + i);
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(double* numbers, int length)
    {
        var largest = Vector256.Load(numbers);
        for (int i = 4; i < length; i += 4)
        {
            largest = Vector256.MaxNative(largest, Vector256.Load(numbers + i));
        }

        return double.MaxNative(double.MaxNative(largest[0], largest[1]), double.MaxNative(largest[2], largest[3]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(double* target, double* factors, int length)
    {
        for (int i = 0; i < length; i += 4)
        {
            (Vector256.Load(target + i) * Vector256.Load(factors + i)).Store(target + i);
        }
    }

    /// <summary>It may spoil the zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Shift(double* target, double addend, int length)
    {
        for (int i = 0; i < length; i += 4)
        {
            (Vector256.Load(target + i) + Vector256.Create(addend)).Store(target + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double* target, double factor, int length)
    {
        for (int i = 0; i < length; i += 4)
        {
            (Vector256.Load(target + i) * factor).Store(target + i);
        }
    }
}
