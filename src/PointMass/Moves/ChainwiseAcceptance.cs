using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Kernels;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// The Metropolis-Hastings correction for a path drawn on a layer. The layer's chains share no factor, so each is accepted
/// by itself, on the model's exact density.
/// </summary>
internal sealed class ChainwiseAcceptance
{
    private readonly int[] slots;
    private readonly Blanket blanket;
    private readonly double[] before, after;
    private readonly bool[] accepted;

    public ChainwiseAcceptance(CompiledGraph model, Layer layer)
    {
        (slots, ChainOfSite) = (layer.Slots, layer.ChainOfSite());
        blanket = new Blanket(model, slots, ChainOfSite);
        int chains = ChainOfSite[^1] + 1;
        (before, after, accepted) = (new double[chains], new double[chains], new bool[chains]);
        (LogForward, LogBackward, OldStates) = (new double[chains], new double[chains], new double[slots.Length]);
    }

    public int[] ChainOfSite { get; }

    /// <summary>By chain: the log density of proposing the new states from the old. The move fills it in.</summary>
    public double[] LogForward { get; }

    /// <summary>By chain: the log density of proposing the old states from the new. The move fills it in.</summary>
    public double[] LogBackward { get; }

    public double[] OldStates { get; }

    public double Work => (2 * blanket.Work) + (6 * slots.Length) + (80 * before.Length);

    /// <summary>Notes the current states and their density. Call before changing them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remember(double[] values)
    {
        blanket.ByOwner(values, before);
        for (int site = 0; site < slots.Length; site++)
        {
            OldStates[site] = values[slots[site]];
        }
    }

    /// <summary>Keeps or puts back each chain of the proposal that is now in <paramref name="values"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tally Decide(double[] values, RandomStream random)
    {
        blanket.ByOwner(values, after);
        for (int chain = 0; chain < accepted.Length; chain++)
        {
            accepted[chain] = random.Accepts(after[chain] - before[chain] + LogBackward[chain] - LogForward[chain]);
        }

        for (int site = 0; site < slots.Length; site++)
        {
            if (!accepted[ChainOfSite[site]])
            {
                values[slots[site]] = OldStates[site];
            }
        }

        return new Tally(accepted.AsSpan().Count(true), accepted.Length);
    }
}
