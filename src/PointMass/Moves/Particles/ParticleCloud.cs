using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// The particles' values, a row for each slot. A row stays as it was drawn, so that a path can be traced back. Resampling
/// copies only the slots that later times still read, which makes a step cost the same however long the series is.
/// </summary>
internal sealed class ParticleCloud
{
    private readonly ParticlePlan plan;
    private readonly AlignedBuffer<double> rows;
    private readonly int[] startOfSlot, held;
    private readonly int stride;
    private int heldCount, side;

    public ParticleCloud(ParticlePlan plan, int count)
    {
        (this.plan, Count, stride) = (plan, count, Hardware.PadToLanes(count));
        (rows, startOfSlot, held) = (new((int)NumbersFor(plan, count)), new int[plan.RowOf.Length], new int[plan.MostRows]);
    }

    public int Count { get; }

    public static long NumbersFor(ParticlePlan plan, int count) =>
        (plan.MostRows + (2L * plan.MostInherited)) * Hardware.PadToLanes(count);

    public void Clear() => heldCount = 0;

    /// <summary>Starts to carry a slot, and returns the address of its row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint Open(int slot)
    {
        held[heldCount++] = slot;
        return rows.AddressOf(startOfSlot[slot] = plan.RowOf[slot] * stride);
    }

    /// <summary>A slot's values, in the order that the particles had when it was drawn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> AsDrawn(int slot) => rows.Span.Slice(plan.RowOf[slot] * stride, Count);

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
            if (plan.LastNeeded[slot] >= time)
            {
                var from = rows.Span.Slice(startOfSlot[slot], Count);
                var to = rows.Span.Slice(startOfSlot[slot] = (plan.MostRows + (2 * kept) + side) * stride, ancestors.Length);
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
