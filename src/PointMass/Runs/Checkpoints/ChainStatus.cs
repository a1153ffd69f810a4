using PointMass.Adaptation;
using PointMass.Moves;
using PointMass.Sampling;

namespace PointMass.Runs;

/// <summary>How far a chain has come since its warm-up.</summary>
/// <param name="Iterations">Iterations after warm-up, kept or not.</param>
/// <param name="WarmupSeconds">The time that warm-up took, every repeat of it included.</param>
/// <param name="SamplingSeconds">The time that those iterations took.</param>
/// <param name="Moves">The chain's schedule, and how it has fared.</param>
internal sealed record ChainStatus(
    long Iterations, double WarmupSeconds, double SamplingSeconds, IReadOnlyList<MoveSummary> Moves)
{
    public static ChainStatus None { get; } = new(0, 0, 0, []);

    /// <summary>The stretches of draws that came after a further warm-up; none if the chain is unbroken.</summary>
    public IReadOnlyList<Segment> Segments { get; init; } = [];

    /// <inheritdoc cref="IChain.Start"/>
    public IReadOnlyList<NamedValue> Start { get; init; } = [];

    /// <inheritdoc cref="IChain.Families"/>
    public IReadOnlyList<FamilyChoice> Families { get; init; } = [];

    /// <inheritdoc cref="IChain.Search"/>
    public SearchSummary? Search { get; init; }

    /// <summary>Of the region that it was in when it last stopped.</summary>
    public ChainMass? Mass { get; init; }

    /// <inheritdoc cref="IChain.Reexpressed"/>
    public IReadOnlyList<string> Reexpressed { get; init; } = [];

    /// <summary>What any segment of the chain has seen that makes its draws doubtful.</summary>
    public IReadOnlyList<Concern> Concerns { get; init; } = [];
}

/// <summary>A stretch of a chain's draws that follows a warm-up of its own.</summary>
/// <param name="FirstDraw">Its first draw, from 1.</param>
/// <param name="Version">The version of PointMass that began it.</param>
/// <param name="Reason">Why the chain could not simply go on, as a clause.</param>
internal sealed record Segment(long FirstDraw, string Version, string Reason);
