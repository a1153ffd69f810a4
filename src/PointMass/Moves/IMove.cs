using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// A Markov kernel that leaves the posterior unchanged by itself. It keeps no memory between steps, adapts nothing and
/// allocates nothing. An instance belongs to one chain.
/// </summary>
internal interface IMove
{
    /// <summary>Rough processor cycles for one step, counted from the model and never from a clock.</summary>
    double Work { get; }

    /// <summary>Takes one step, and says how many of its proposals were accepted.</summary>
    AcceptanceCounts Step(ChainState state);
}

/// <param name="Values">By slot. Stored operations are up to date between moves.</param>
/// <param name="Random">The chain's generator.</param>
/// <param name="Workers">The threads that a move may share its work with.</param>
internal sealed record ChainState(double[] Values, RandomStream Random, WorkerPool Workers)
{
    /// <summary>For each worker or point of a walk. They are by far the largest buffers, so a chain's moves share them.</summary>
    public PassMemory[] Memories { get; } =
        [.. Enumerable.Range(0, Math.Max(Workers.Size, ParameterWalk.MostPoints)).Select(_ => new PassMemory())];

    /// <summary>
    /// Whether a move that takes several reversible steps in turn should take them in the opposite order. With that chosen by a
    /// coin, the whole move is reversible.
    /// </summary>
    public bool RunsBackwards { get; set; }

    /// <summary>The work counted so far, in rough processor cycles.</summary>
    public double Work { get; set; }
}

internal readonly record struct AcceptanceCounts(long Accepted, long Proposed)
{
    public double Rate => (double)Accepted / Proposed;

    public static AcceptanceCounts Of(bool accepted) => new(accepted ? 1 : 0, 1);

    public static AcceptanceCounts operator +(AcceptanceCounts a, AcceptanceCounts b) =>
        new(a.Accepted + b.Accepted, a.Proposed + b.Proposed);
}

internal static class Metropolis
{
    /// <summary>True with probability min(1, ratio), and never for NaN.</summary>
    public static bool Accepts(this RandomStream random, double logRatio) => logRatio > -random.Exponential();
}
