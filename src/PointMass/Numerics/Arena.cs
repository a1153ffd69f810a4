using System.Runtime.CompilerServices;

namespace PointMass.Numerics;

/// <summary>
/// Scratch space for arrays whose sizes are known only as a calculation goes. They never move, and are all given back at once. It
/// allocates only when a calculation needs more than any before. Not thread-safe.
/// </summary>
/// <param name="isShared">Whether it uses its thread's memory. Its arrays then last until any such arena is cleared.</param>
internal sealed unsafe class Arena(bool isShared)
{
    /// <summary>Every array is a multiple of this, the widest vector.</summary>
    public const int Unit = 8;

    private const int FirstChunk = 512;

    [ThreadStatic]
    private static List<AlignedBuffer<double>>? chunksOfThread;

    private List<AlignedBuffer<double>> chunks = [];
    private int chunksInUse;
    private double* next, end;

    public static int Rounded(int length) => (length + Unit - 1) & -Unit;

    public void Clear()
    {
        chunks = isShared ? chunksOfThread ??= [] : chunks;
        chunksInUse = 0;
        next = end = null;
    }

    /// <summary>Its contents are arbitrary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Take(int length)
    {
        length = Rounded(length);
        while (end - next < length)
        {
            NextChunk();
        }

        next += length;
        return next - length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* TakeZeros(int length)
    {
        double* taken = Take(length);
        new Span<double>(taken, Rounded(length)).Clear();
        return taken;
    }

    private void NextChunk()
    {
        if (chunksInUse == chunks.Count)
        {
            chunks.Add(new AlignedBuffer<double>(FirstChunk << chunksInUse));
        }

        var chunk = chunks[chunksInUse++];
        next = (double*)chunk.AddressOf(0);
        end = next + chunk.Length;
    }
}
