using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>One value of <c>--sampler</c>: how the states are moved. Shared by all chains, and so thread-safe.</summary>
internal interface IStrategy
{
    /// <summary>The moves that an array of states gets, in words; null if it is left to single-site sweeps.</summary>
    string? MovesOf(UnknownArray array);

    /// <summary>Tunes a chain that has found its starting values, and returns the moves to sample with.</summary>
    Schedule WarmUp(MoveKit kit, ChainState state, WarmupClock clock);

    /// <summary>Builds a move that is this strategy's own; null for any other.</summary>
    IMove? Build(MoveChoice choice, Proposals proposals) => null;

    /// <summary>The target and settings of such a move, in words; null for any other.</summary>
    MoveSummary? Describe(MoveChoice choice) => null;
}

/// <summary>Counts warm-up iterations, reports them, and stops when asked to.</summary>
internal sealed class WarmupClock(int iterations, Action<double> progress, CancellationToken cancellation)
{
    private int done;

    public int Iterations => iterations;

    public void CheckCancellation() => cancellation.ThrowIfCancellationRequested();

    /// <summary>Calls <paramref name="iteration"/> with a falling gain until a share of the warm-up is done.</summary>
    public void RunUntil(double share, Action<double> iteration)
    {
        while (done < share * iterations)
        {
            CheckCancellation();
            iteration(Math.Max(0.04, 0.5 / Math.Sqrt(1 + (done / 3.0))));
            progress((double)++done / iterations);
        }
    }
}
