using PointMass.Adaptation;
using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>One value of <c>--sampler</c>: how the states are moved. Shared by all chains, and so thread-safe.</summary>
internal interface IStrategy
{
    /// <summary>The families that it lets move an array.</summary>
    IEnumerable<IMoveFamily> FamiliesOf(UnknownArray array);

    /// <summary>
    /// Which families it is likely to use, as far as that is known before warm-up; none if the user chose the moves.
    /// </summary>
    IReadOnlyList<FamilyChoice> Outlook() => [];

    /// <summary>Tunes a chain that has found its starting values, without the families that are named as dropped.</summary>
    WarmupResult WarmUp(MoveFactory factory, ChainState state, WarmupClock clock, params IReadOnlyList<string> dropped);
}
