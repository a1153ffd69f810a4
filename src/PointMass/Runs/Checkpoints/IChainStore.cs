using PointMass.Data;
using PointMass.Sampling;

namespace PointMass.Runs;

/// <summary>How to go on from a chain's draws when its tuning is lost.</summary>
/// <param name="Status">Counts every draw that the store has, and ends with the segment that is about to begin.</param>
/// <param name="Position">Where the chain last was, as far as that is known.</param>
internal sealed record Restart(ChainStatus Status, IReadOnlyList<DataArray> Position);

/// <summary>Where one chain keeps its draws, and the state from which it can go on.</summary>
internal interface IChainStore
{
    /// <summary>The chain's number, from 1.</summary>
    int Number { get; }

    /// <summary>As of the last save; null until warm-up has ended.</summary>
    ChainStatus? Status { get; }

    /// <summary>Puts a new chain, and the draws, back to where they were at the last save.</summary>
    /// <returns>False if that cannot be done. The chain is then of no use, and the draws are untouched.</returns>
    bool TryRestore(RunSettings settings, IChain chain);

    /// <summary>For a chain that cannot be restored: how to go on from its draws, or null if it has none.</summary>
    Restart? FindRestart(RunSettings settings);

    /// <summary>Readies the store for a chain that has just warmed up, whose values are <paramref name="row"/>.</summary>
    /// <remarks>The draws that <see cref="FindRestart"/> counted stay.</remarks>
    void Start(RunSettings settings, ReadOnlySpan<double> row);

    /// <summary>Keeps a draw. The row may be rounded in place.</summary>
    void Append(Span<double> row);

    /// <summary>Keeps only the draws that a stopped chain would have kept with a greater thinning.</summary>
    /// <param name="settings">With that thinning.</param>
    /// <param name="factor">How many times greater it is.</param>
    void Thin(RunSettings settings, int factor);

    /// <summary>Marks a point to go on from.</summary>
    /// <param name="chain">The chain.</param>
    /// <param name="status">How far it has come.</param>
    /// <param name="stopping">Whether no more draws follow for now.</param>
    void Save(IChain chain, ChainStatus status, bool stopping);
}
