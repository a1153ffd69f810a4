using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// Evaluates an <see cref="IRowBlock"/>. Not thread-safe. Once its scratch space has grown, it allocates nothing.
/// </summary>
internal interface IRowFilter
{
    double Value(double[] values);

    /// <summary>That of one of the block's distinct rows, as of the last <see cref="Value"/>.</summary>
    double LogLikelihoodOf(int distinct);

    /// <summary>
    /// Adds <paramref name="weight"/> times its derivative by each input to that slot's adjoint. It follows a call of
    /// <see cref="Value"/> on the same values.
    /// </summary>
    void AddGradient(double[] values, double weight, double[] adjoints);

    static IRowFilter Of(IBulkOperation block, RoutineCache routines) =>
        block is TreeBlock trees ? new TreeFilter(trees, routines) : new CountFilter((CountBlock)block);
}

/// <summary>Draws the states of an <see cref="IRowBlock"/> from their exact conditional. Not thread-safe.</summary>
internal interface IRowSampler
{
    /// <summary>Its value must be taken before any draw, and again whenever the slots have changed.</summary>
    IRowFilter Filter { get; }

    /// <param name="distinct">Which of the block's distinct rows, whose likelihood must be positive.</param>
    /// <param name="row">One of the rows that equal it.</param>
    /// <param name="slots">The values of the weight graph.</param>
    /// <param name="values">Where the states go.</param>
    /// <param name="random">The generator.</param>
    void Draw(int distinct, BlockRow row, double[] slots, double[] values, RandomStream random);

    static IRowSampler Of(IRowBlock block, RoutineCache routines) =>
        block is TreeBlock trees ? new TreeSampler(trees, routines) : new CountSampler((CountBlock)block);
}
