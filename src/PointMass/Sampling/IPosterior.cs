using PointMass.Adaptation;
using PointMass.Graph;

namespace PointMass.Sampling;

/// <summary>A compiled model, ready to start chains. Thread-safe.</summary>
internal interface IPosterior
{
    NodeGraph Graph { get; }

    /// <summary>The variables whose nodes make a row of draws. An undefined element is NaN in every row.</summary>
    IReadOnlyList<MonitoredVariable> Monitored { get; }

    /// <summary>What the compiler found for each variable with unknowns, and how it will be moved.</summary>
    IReadOnlyList<UnknownSummary> Unknowns { get; }

    /// <inheritdoc cref="IStrategy.Outlook"/>
    IReadOnlyList<FamilyChoice> Families => [];

    /// <summary>The warm-up iterations to use when the user names none.</summary>
    int DefaultWarmup { get; }

    IChain CreateChain(ChainSettings settings);
}

/// <param name="Seed">The run's seed.</param>
/// <param name="Number">The chain's number, from 1.</param>
/// <param name="Warmup">Warm-up iterations.</param>
/// <param name="Threads">How many threads this chain may use. The draws do not depend on it.</param>
/// <param name="Initial">Starting values by node, NaN where the chain should find its own; or null.</param>
internal sealed record ChainSettings(long Seed, int Number, int Warmup, int Threads = 1, double[]? Initial = null)
{
    /// <summary>The iterations that earlier chains of this number made for the run, and whose draws it keeps.</summary>
    public long EarlierIterations { get; init; }

    /// <summary>
    /// Whether the starting values are a draw given nearly the same data, so that no better start need be sought.
    /// </summary>
    public bool IsNearPosterior { get; init; }

    /// <summary>Why no search for modes can be made, if that is known already.</summary>
    public string? SearchObstacle { get; init; }

    /// <summary>The chain whose tuning it takes, if it does not warm up by itself.</summary>
    public Pilot? Pilot { get; init; }

    /// <summary>
    /// The first of the chain's two streams of the seed. A chain that goes on from another's draws never repeats its numbers.
    /// </summary>
    public long Stream => (EarlierIterations << 12) + (2L * Number);
}

/// <param name="Name">The variable.</param>
/// <param name="Count">How many of its elements are unknown.</param>
/// <param name="IsInteger">Whether they are whole numbers.</param>
/// <param name="Lags">The lags that tie its elements together; empty unless it is a series.</param>
/// <param name="TimeAxis">The subscript, from 0, along which a series runs; null unless it is one.</param>
/// <param name="Bounds">Such as "(0, inf)".</param>
/// <param name="Moves">Such as "path, collapsed, single-site".</param>
/// <param name="Reason">Why it gets those moves, in plain words; may be empty.</param>
internal sealed record UnknownSummary(
    string Name, int Count, bool IsInteger, IReadOnlyList<int> Lags, int? TimeAxis, string Bounds, string Moves, string Reason);
