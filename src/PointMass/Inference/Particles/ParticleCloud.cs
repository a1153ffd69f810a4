using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>
/// The particles' values, a row for each slot. A row stays as it was drawn, so that a path can be traced back. Resampling
/// copies only the slots that later times still read, which makes a step cost the same however long the series is.
/// </summary>
internal sealed class ParticleCloud
{
    private readonly ParticleRows layout;
    private readonly AlignedBuffer<double> rows;
    private readonly int[] startOfSlot, held;
    private readonly int stride;
    private int heldCount, side;

    public ParticleCloud(ParticleRows layout, int count)
    {
        (this.layout, Count, stride) = (layout, count, Hardware.PadToLanes(count));
        (rows, startOfSlot, held) = (new((int)NumbersFor(layout, count)), new int[layout.RowOf.Length], new int[layout.MostRows]);
    }

    public int Count { get; }

    public static long NumbersFor(ParticleRows layout, int count) =>
        (layout.MostRows + (2L * layout.MostInherited)) * Hardware.PadToLanes(count);

    public void Clear() => heldCount = 0;

    /// <summary>Starts to carry a slot, and returns the address of its row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint Open(int slot)
    {
        held[heldCount++] = slot;
        return rows.AddressOf(startOfSlot[slot] = layout.RowOf[slot] * stride);
    }

    /// <summary>A slot's values, in the order that the particles had when it was drawn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> AsDrawn(int slot) => rows.Span.Slice(layout.RowOf[slot] * stride, Count);

    /// <summary>A slot's padded row, in the order that the particles have now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> AsInherited(int slot) => rows.Span.Slice(startOfSlot[slot], stride);

    public void Evaluate(LaneRoutine routine, int position, double[] values) => routine.Run(position, values, rows, startOfSlot);

    /// <summary>Gives each particle its ancestor's values of the slots that are read from <paramref name="time"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Inherit(int time, ReadOnlySpan<int> ancestors)
    {
        // Copies go to two sets of spare rows in turn, so that none overwrites a row that is still to be read.
        side = 1 - side;
        int kept = 0;
        foreach (int slot in held.AsSpan(0, heldCount))
        {
            if (layout.LastNeeded[slot] >= time)
            {
                var from = rows.Span.Slice(startOfSlot[slot], Count);
                var to = rows.Span.Slice(startOfSlot[slot] = (layout.MostRows + (2 * kept) + side) * stride, ancestors.Length);
                for (int i = 0; i < ancestors.Length; i++)
                {
                    to[i] = from[ancestors[i]];
                }

                held[kept++] = slot;
            }
        }

        heldCount = kept;
    }
}
