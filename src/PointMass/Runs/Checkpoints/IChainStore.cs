using PointMass.Sampling;

namespace PointMass.Runs;

/// <summary>Where one chain keeps its draws, and the state from which it can go on.</summary>
internal interface IChainStore
{
    /// <summary>The chain's number, from 1.</summary>
    int Number { get; }

    /// <summary>As of the last save; null until warm-up has ended.</summary>
    ChainStatus? Status { get; }

    /// <summary>Readies the store for a chain that has just warmed up, whose values are <paramref name="row"/>.</summary>
    void Start(RunSettings settings, ReadOnlySpan<double> row);

    /// <summary>Puts a new chain, and the draws, back to where they were at the last save.</summary>
    void Restore(RunSettings settings, IChain chain);

    /// <summary>Keeps a draw. The row may be rounded in place.</summary>
    void Append(Span<double> row);

    /// <summary>Marks a point to go on from.</summary>
    /// <param name="chain">The chain.</param>
    /// <param name="status">How far it has come.</param>
    /// <param name="stopping">Whether no more draws follow for now.</param>
    void Save(IChain chain, ChainStatus status, bool stopping);
}
