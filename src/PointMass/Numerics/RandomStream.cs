using System.Numerics;
using System.Runtime.CompilerServices;

namespace PointMass.Numerics;

/// <summary>
/// A xoshiro256++ generator (Blackman and Vigna 2021). Its four words are its whole state, so a checkpoint
/// continues it exactly. Not thread-safe.
/// </summary>
internal sealed class RandomStream
{
    /// <summary>The least value of a gamma or beta draw.</summary>
    public const double Tiny = 1e-300;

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

    /// <summary>The same in single precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillUniform(Span<float> numbers)
    {
        ulong bits = 0;
        for (int i = 0; i < numbers.Length; i++)
        {
            bits = i % 2 == 0 ? NextBits() : bits >> 32;
            numbers[i] = ((int)((uint)bits >> 9) + 0.5f) * (1f / (1 << 23));
        }
    }

    /// <summary>Uniform on 0 to <paramref name="count"/> - 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Below(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <summary>Exponential with mean 1: distributed as minus the log of a uniform. Never 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Exponential()
    {
        ulong bits = NextBits();
        int layer = (byte)bits;
        double[] edges = Ziggurat.ExponentialEdges;
        double x = ((long)(bits >> 12) + 0.5) * (1.0 / (1L << 52)) * edges[layer];
        return x < edges[layer + 1] ? x : ExponentialOutsideCore(layer, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Normal()
    {
        ulong bits = NextBits();
        int layer = (byte)bits;
        double[] edges = Ziggurat.NormalEdges;
        double x = ((long)bits >> 11) * (1.0 / (1L << 52)) * edges[layer];
        return Math.Abs(x) < edges[layer + 1] ? x : NormalOutsideCore(layer, x);
    }

    /// <summary>
    /// Gamma with rate 1 (Marsaglia and Tsang 2000), or NaN unless the shape is positive and finite. A draw that would
    /// underflow is raised to <see cref="Tiny"/>, so that its log stays finite.
    /// </summary>
    public double Gamma(double shape)
    {
        if (shape is not (> 0 and < double.PositiveInfinity))
        {
            return double.NaN;
        }

        if (shape < 1)
        {
            return Math.Max(Gamma(shape + 1) * Math.Exp(-Exponential() / shape), Tiny);
        }

        double scale = shape - 1.0 / 3, spread = 1 / Math.Sqrt(9 * scale);
        while (true)
        {
            double z = Normal(), root = 1 + spread * z, cube = root * root * root, u = Uniform(), square = z * z;
            if (root > 0
                && (u < 1 - 0.0331 * square * square || Math.Log(u) < 0.5 * square + scale * (1 - cube + Math.Log(cube))))
            {
                return scale * cube;
            }
        }
    }

    /// <summary>The log of a gamma draw, exact even where the draw itself would underflow.</summary>
    public double LogOfGamma(double shape) =>
        shape is > 0 and < 1 ? Math.Log(Gamma(shape + 1)) - Exponential() / shape : Math.Log(Gamma(shape));

    /// <summary>Beta, strictly between 0 and 1.</summary>
    public double Beta(double first, double second)
    {
        double odds = Math.Min(first, second) < 1
            ? Math.Exp(LogOfGamma(second) - LogOfGamma(first)) : Gamma(second) / Gamma(first);
        return Math.Clamp(1 / (1 + odds), Tiny, Math.BitDecrement(1.0));
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(a);
        writer.Write(b);
        writer.Write(c);
        writer.Write(d);
    }

    public void Restore(BinaryReader reader) =>
        (a, b, c, d) = (reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64());

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double ExponentialOutsideCore(int layer, double x) =>
        layer == 0 ? Ziggurat.ExponentialTail + Exponential()
        : double.Lerp(Ziggurat.ExponentialHeights[layer], Ziggurat.ExponentialHeights[layer + 1], Uniform()) < Math.Exp(-x) ? x
        : Exponential();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double NormalOutsideCore(int layer, double x)
    {
        if (layer > 0)
        {
            double height = double.Lerp(Ziggurat.NormalHeights[layer], Ziggurat.NormalHeights[layer + 1], Uniform());
            return height < Math.Exp(-0.5 * x * x) ? x : Normal();
        }

        double excess;
        do
        {
            excess = Exponential() / Ziggurat.NormalTail;
        }
        while (2 * Exponential() < excess * excess);
        return Math.CopySign(Ziggurat.NormalTail + excess, x);
    }

    private static ulong Mix(ulong z)
    {
        z += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
