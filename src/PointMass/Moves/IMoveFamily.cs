using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>
/// One kind of move on one model: which moves of that kind there are, and how to build them. It knows of no other family, and
/// not whether it is wanted: warm-up's policy decides that.
/// </summary>
internal interface IMoveFamily
{
    /// <summary>Names the family in a <see cref="MoveSpec"/>.</summary>
    string Name { get; }

    /// <summary>What the policy and the scoreboard know it by; null if the default sampler never uses it.</summary>
    Mechanism? Mechanism { get; }

    /// <summary>
    /// Whether each of its moves is reversible, given <see cref="ChainState.RunsBackwards"/>. An untied model can use no others.
    /// </summary>
    bool IsReversible => false;

    /// <summary>Why it has nothing to move in this model, as a clause for users; null if it has something.</summary>
    string? Obstacle { get; }

    /// <summary>The moves that warm-up may give an array, in a word or two for <c>check</c>; null if there are none.</summary>
    string? MovesOf(UnknownArray array);

    /// <summary>The family itself, which all chains share, unless it keeps something from one window to the next.</summary>
    IMoveFamily ForOneChain() => this;

    IEnumerable<MoveOffer> Offers(Request request, ChainContext context);

    TunedMove Build(MoveSpec spec, ChainContext context);
}

/// <summary>How much a family is asked for.</summary>
internal enum Scope
{
    None,

    /// <summary>Moves of states with few values, which have no gradient.</summary>
    Categories,

    /// <summary>What guards against the modes, tails and funnels that the leading move may miss.</summary>
    Safeguards,

    Everything,
}

/// <summary>What warm-up asks of a family.</summary>
internal sealed record Request(Scope Scope)
{
    /// <summary>Whether the moves are on trial, which is the time to offer several sizes of each, and the dear ones.</summary>
    public bool IsTrial { get; init; }

    /// <summary>The layers on which tables in single precision had too many proposals refused.</summary>
    public GridLayer[] NeedDoublePrecision { get; init; } = [];

    /// <summary>The layers in which some state was seen in two modes that are far apart.</summary>
    public GridLayer[] HaveDistantModes { get; init; } = [];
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

    /// <summary>The fewest uses an iteration that the final mix may give it.</summary>
    public double LeastRate { get; init; }

    /// <summary>Its uses an iteration while warm-up learns; null to have that follow from its cost.</summary>
    public double? LearningRate { get; init; }
}
