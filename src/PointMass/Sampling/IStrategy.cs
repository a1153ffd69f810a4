using PointMass.Adaptation;
using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>One value of <c>--sampler</c>: how the states are moved. Shared by all chains, and so thread-safe.</summary>
internal interface IStrategy
{
    /// <summary>The families that it lets move an array.</summary>
    IEnumerable<IMoveFamily> FamiliesOf(UnknownArray array);

    /// <summary>Tunes a chain that has found its starting values, and returns the moves to sample with.</summary>
    Schedule WarmUp(MoveFactory factory, ChainState state, WarmupClock clock);
}
