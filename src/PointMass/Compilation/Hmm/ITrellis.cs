using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// The hidden Markov model of a layer on a lattice, with everything else held at its current value. Its tables are approximate;
/// the probabilities reported are those that a draw really uses, so a move can correct exactly. Not thread-safe.
/// </summary>
internal interface ITrellis
{
    /// <summary>Whether any table is built in single precision.</summary>
    bool UsesSinglePrecision { get; }

    /// <summary>Rough processor cycles for one pass and one path.</summary>
    double Work { get; }

    /// <summary>The pass over all cells. Returns the log of the sum over all paths.</summary>
    /// <param name="values">Everything outside the layer.</param>
    /// <param name="grid">The nodes.</param>
    /// <param name="path">The cells of the current path.</param>
    /// <param name="random">For the path that <see cref="Sample"/> gives.</param>
    /// <param name="memory">Where to leave what <see cref="Sample"/> and <see cref="Score"/> need.</param>
    double Filter(double[] values, IEvenNodes grid, ReadOnlySpan<int> path, RandomStream random, PassMemory memory);

    /// <summary>A path drawn from the pass that left the memory, and the log probability of each of its sequences.</summary>
    void Sample(PassMemory memory, Span<int> path, Span<double> logChanceOfSequence);

    /// <summary>The log probability with which the last pass would draw each sequence of the path that it was given.</summary>
    void Score(PassMemory memory, Span<double> logChanceOfSequence);
}
