using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PointMass.Numerics;

internal static class Hardware
{
    /// <summary>The most single-precision lanes at any width. Rows of nodes are padded to a multiple of it.</summary>
    public const int MostLanes = 16;

    /// <summary>
    /// The widest vectors of this processor, unless POINTMASS_VECTOR_BITS names a width. The runtime calls 512 bits
    /// unaccelerated on processors that lower their clock for them, but for these routines they are still the fastest.
    /// </summary>
    public static VectorWidth Width { get; } = Environment.GetEnvironmentVariable("POINTMASS_VECTOR_BITS") switch
    {
        "128" => VectorWidth.Bits128,
        "256" => VectorWidth.Bits256,
        "512" => VectorWidth.Bits512,
        _ when Avx512F.IsSupported => VectorWidth.Bits512,
        _ => Vector256.IsHardwareAccelerated ? VectorWidth.Bits256 : VectorWidth.Bits128,
    };

    public static int PadToLanes(int count) => (count + MostLanes - 1) / MostLanes * MostLanes;

    /// <summary>The lanes that a row takes at the commonest width, by which work is counted on every machine.</summary>
    public static int PadToHalfLanes(int count) => (count + 7) / 8 * 8;
}
