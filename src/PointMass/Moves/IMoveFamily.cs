using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>
/// One kind of move on one model: which of its moves are worth trying, and how to build them. Shared by all chains, and so
/// thread-safe. What belongs to one chain lives in its <see cref="TunedMove"/> and its <see cref="ChainContext"/>.
/// </summary>
internal interface IMoveFamily
{
    /// <summary>Names the family in a <see cref="MoveSpec"/>.</summary>
    string Name { get; }

    /// <summary>
    /// Whether each of its moves is reversible, given <see cref="ChainState.RunsBackwards"/>. An untied model can use no others.
    /// </summary>
    bool IsReversible => false;

    /// <summary>The moves that warm-up may give an array, in a word or two for <c>check</c>; null if there are none.</summary>
    string? MovesOf(UnknownArray array);

    /// <summary>The moves to try next, in the light of what the chain's warm-up has found so far.</summary>
    IEnumerable<MoveOffer> Candidates(ChainContext context);

    TunedMove Build(MoveSpec spec, ChainContext context);
}

/// <summary>The local moves that run together, at one rate.</summary>
internal enum LocalGroup
{
    RealStates,
    Integers,
    Parameters,
}

/// <summary>A move that a family puts forward, and how warm-up should treat it.</summary>
internal sealed record MoveOffer(MoveSpec Spec)
{
    /// <summary>
    /// Moves run in rising order of this, and then in the registry's order. Those of one layer share its number.
    /// </summary>
    public int Order { get; init; } = int.MaxValue;

    /// <summary>For a move of one unknown at a time, the group with which it runs. Such moves need nothing learned.</summary>
    public LocalGroup? Local { get; init; }

    /// <summary>Whether it moves all real unknowns together, so that their local moves are only a safeguard.</summary>
    public bool TakesAllReals { get; init; }

    /// <summary>
    /// Whether the moves with this mark move every unknown between them, and get the first try. Of the others, only the local
    /// moves and those with a least rate then run, as a safeguard.
    /// </summary>
    public bool StandsAlone { get; init; }

    /// <summary>The fewest uses an iteration that the final mix may give it.</summary>
    public double LeastRate { get; init; }

    /// <summary>Its uses an iteration while warm-up learns; null to have that follow from its cost.</summary>
    public double? LearningRate { get; init; }
}
