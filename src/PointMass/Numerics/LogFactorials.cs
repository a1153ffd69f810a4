using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace PointMass.Numerics;

/// <summary>A table of log-gamma at whole numbers, which keeps the function itself out of a count model's inner loop.</summary>
internal static unsafe class LogFactorials
{
    public const int Length = 1 << 15;

    /// <summary>
    /// From here on a double skips whole numbers, and a count's log density is lost to rounding, which could make it as high as
    /// it likes. Such a count has a log factorial of NaN, and so no density.
    /// </summary>
    public const double CountLimit = 1L << 53;

    private static readonly AlignedBuffer<double> Table = Fill();

    /// <summary>Element n is log-gamma of n, and +infinity for 0.</summary>
    public static nint Address => Table.AddressOf(0);

    public static double LogGammaOf(int n) => Table[n];

    /// <summary>Each lane must hold a whole number below <see cref="Length"/> in its bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Gather(Vector512<double> indices, nint table) =>
        Gather(indices.GetLower(), table).ToVector512Unsafe().WithUpper(Gather(indices.GetUpper(), table));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Gather(Vector256<double> indices, nint table) =>
        Gather(indices.GetLower(), table).ToVector256Unsafe().WithUpper(Gather(indices.GetUpper(), table));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> Gather(Vector128<double> indices, nint table) =>
        Vector128.Create(((double*)table)[indices.AsInt64()[0]], ((double*)table)[indices.AsInt64()[1]]);

    private static AlignedBuffer<double> Fill()
    {
        var table = new AlignedBuffer<double>(Length);
        table[0] = double.PositiveInfinity;
        for (int n = 2; n < Length; n++)
        {
            // A fresh start now and then keeps rounding from adding up.
            table[n] = n % 64 == 0 ? SpecialFunctions.GammaLn(n) : table[n - 1] + Math.Log(n - 1);
        }

        return table;
    }
}
