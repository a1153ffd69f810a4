using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// The Metropolis-Hastings correction for a path drawn on a layer. The layer's sequences share no factor, so each is accepted
/// by itself, on the model's exact density.
/// </summary>
internal sealed class SequenceAcceptance
{
    private readonly int[] slots;
    private readonly LogFullConditional conditional;
    private readonly double[] before, after;
    private readonly bool[] accepted;

    public SequenceAcceptance(CompiledGraph model, Layer layer)
    {
        (slots, SequenceOfSite) = (layer.Slots, layer.SequenceOfSite());
        conditional = new LogFullConditional(model, slots, SequenceOfSite);
        int sequences = SequenceOfSite[^1] + 1;
        (before, after, accepted) = (new double[sequences], new double[sequences], new bool[sequences]);
        (LogForward, LogBackward, OldStates) = (new double[sequences], new double[sequences], new double[slots.Length]);
    }

    public int[] SequenceOfSite { get; }

    /// <summary>By sequence: the log density of proposing the new states from the old. The move fills it in.</summary>
    public double[] LogForward { get; }

    /// <summary>By sequence: the log density of proposing the old states from the new. The move fills it in.</summary>
    public double[] LogBackward { get; }

    public double[] OldStates { get; }

    public double Work => (2 * conditional.Work) + (6 * slots.Length) + (80 * before.Length);

    /// <summary>Notes the current states and their density. Call before changing them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remember(double[] values)
    {
        conditional.ByOwner(values, before);
        for (int site = 0; site < slots.Length; site++)
        {
            OldStates[site] = values[slots[site]];
        }
    }

    /// <summary>Keeps or puts back each sequence of the proposal that is now in <paramref name="values"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AcceptanceCounts Decide(double[] values, RandomStream random)
    {
        conditional.ByOwner(values, after);
        for (int sequence = 0; sequence < accepted.Length; sequence++)
        {
            accepted[sequence] =
                random.Accepts(after[sequence] - before[sequence] + LogBackward[sequence] - LogForward[sequence]);
        }

        for (int site = 0; site < slots.Length; site++)
        {
            if (!accepted[SequenceOfSite[site]])
            {
                values[slots[site]] = OldStates[site];
            }
        }

        return new AcceptanceCounts(accepted.AsSpan().Count(true), accepted.Length);
    }
}
