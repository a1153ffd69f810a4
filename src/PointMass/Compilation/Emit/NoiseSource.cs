using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// Rows of uniform and normal draws, made a vector at a time by four xoshiro256++ generators side by side. They are the
/// same at any vector width. Not thread-safe.
/// </summary>
internal sealed class NoiseSource
{
    // The last term of the series for a sine or cosine: on a quarter turn, the next is below 1e-18.
    private const int HighestPower = 22;

    private readonly Vector256<ulong>[] words = new Vector256<ulong>[4];
    private readonly AlignedBuffer<double> uniforms;
    private readonly AlignedBuffer<nint> arguments;
    private readonly VectorRoutine boxMuller;

    /// <param name="count">The draws wanted in a row. Rows are padded to <see cref="Hardware.PadToLanes"/>.</param>
    /// <param name="cache">Where to get the routine.</param>
    public NoiseSource(int count, RoutineCache cache)
    {
        uniforms = new(Hardware.PadToLanes(count));
        boxMuller = cache.Get(new RoutineSpec(BoxMuller(), [Input.Lane, Input.Lane], Output.Doubles, Precision.Double));
        arguments = new(boxMuller.Spec.ArgumentCount);
        (arguments[RoutineSpec.StepCount], arguments[RoutineSpec.LaneCount]) = (1, Half);
        (arguments[RoutineSpec.FirstAddress], arguments[RoutineSpec.FirstAddress + 1]) =
            (uniforms.AddressOf(0), uniforms.AddressOf(Half));
    }

    /// <summary>Where <see cref="NextUniforms"/> leaves its row.</summary>
    public nint AddressOfUniforms => uniforms.AddressOf(0);

    private int Half => uniforms.Length / 2;

    /// <summary>Starts afresh from a chain's generator, so that a checkpoint need hold nothing of this one.</summary>
    public void Reseed(RandomStream random)
    {
        // Scrambled, so that no lane starts from a linear function of another's state.
        foreach (ref ulong word in MemoryMarshal.Cast<Vector256<ulong>, ulong>(words.AsSpan()))
        {
            word = random.NextBits() * 0x9E3779B97F4A7C15;
        }
    }

    /// <summary>A row of draws strictly between 0 and 1, valid until the next draw of any kind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> NextUniforms()
    {
        var (a, b, c, d) = (words[0], words[1], words[2], words[3]);
        foreach (ref var draws in MemoryMarshal.Cast<double, Vector256<double>>(uniforms.Span))
        {
            Vector256<ulong> sum = a + d, bits = ((sum << 23) | (sum >>> 41)) + a, shifted = b << 17;
            c ^= a;
            d ^= b;
            b ^= c;
            a ^= d;
            c ^= shifted;
            d = (d << 45) | (d >>> 19);

            // The bits make the fraction of a number from 1 to 2.
            draws = ((bits >>> 12) | Vector256<double>.One.AsUInt64()).AsDouble() - Vector256.Create(1 - (1.0 / (1L << 53)));
        }

        (words[0], words[1], words[2], words[3]) = (a, b, c, d);
        return uniforms.Span;
    }

    /// <summary>Writes a padded row of standard normal draws.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteNormals(nint row)
    {
        NextUniforms();
        (arguments[RoutineSpec.FirstAddress + 2], arguments[RoutineSpec.FirstAddress + 3]) = (row, row + (Half * sizeof(double)));
        boxMuller.Run(arguments);
    }

    /// <summary>
    /// Two normals from two uniforms. The sine and cosine come from those of half the angle, where the series are short.
    /// </summary>
    private static Tape BoxMuller()
    {
        Expr radius = Expr.Sqrt(-2 * Expr.Log(Expr.Variable(0))), half = Math.PI * (Expr.Variable(1) - 0.5);
        Expr sine = half * Series(Expr.Square(half), power: 1, coefficient: 1);
        Expr cosine = Series(Expr.Square(half), power: 0, coefficient: 1);
        return new Tape(radius * (2 * sine * cosine), radius * (Expr.Square(cosine) - Expr.Square(sine)));

        static Expr Series(Expr square, int power, double coefficient) => power + 2 > HighestPower ? coefficient
            : coefficient + (square * Series(square, power + 2, -coefficient / ((power + 1) * (power + 2))));
    }
}
