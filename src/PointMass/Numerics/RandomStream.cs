using System.Numerics;
using System.Runtime.CompilerServices;

namespace PointMass.Numerics;

/// <summary>
/// A xoshiro256++ generator (Blackman and Vigna 2021). Its four words are its whole state, so a checkpoint
/// continues it exactly. Not thread-safe.
/// </summary>
internal sealed class RandomStream
{
    private ulong a, b, c, d;

    /// <summary>Starts the stream numbered <paramref name="stream"/> of a seed.</summary>
    public RandomStream(long seed, long stream = 0) => Reseed(Mix(Mix((ulong)seed) + (ulong)stream));

    public void Reseed(ulong key)
    {
        a = Mix(key);
        b = Mix(a);
        c = Mix(b);
        d = Mix(c);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(a + d, 23) + a;
        ulong shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = BitOperations.RotateLeft(d, 45);
        return result;
    }

    /// <summary>Uniform strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => ((long)(NextBits() >> 12) + 0.5) * (1.0 / (1L << 52));

    /// <summary>Uniform on 0 to <paramref name="count"/> - 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Below(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <summary>Exponential with mean 1: minus the log of a uniform.</summary>
    public double Exponential() => -Math.Log(Uniform());

    public double Normal() => Math.Sqrt(2 * Exponential()) * double.CosPi(2 * Uniform());

    public void Save(BinaryWriter writer)
    {
        writer.Write(a);
        writer.Write(b);
        writer.Write(c);
        writer.Write(d);
    }

    public void Restore(BinaryReader reader) =>
        (a, b, c, d) = (reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64());

    private static ulong Mix(ulong z)
    {
        z += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
