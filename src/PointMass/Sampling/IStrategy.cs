using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>One value of <c>--sampler</c>: how the states are moved. Shared by all chains, and so thread-safe.</summary>
internal interface IStrategy
{
    /// <summary>The moves that an array of states gets, in words; null if it is left to single-site sweeps.</summary>
    string? MovesOf(UnknownArray array);

    /// <summary>Tunes a chain that has found its starting values, and returns the moves to sample with.</summary>
    Schedule WarmUp(MoveFactory factory, ChainState state, WarmupClock clock);

    /// <summary>Builds a move that is this strategy's own; null for any other.</summary>
    IMove? Build(MoveChoice choice, Proposals proposals) => null;

    /// <summary>The target and settings of such a move, in words; null for any other.</summary>
    MoveSummary? Describe(MoveChoice choice) => null;
}
