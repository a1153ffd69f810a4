using PointMass.Numerics;

namespace PointMass.Graph;

/// <summary>
/// The normal terms of some <see cref="LinearStates"/> as a sum of squares, whose inputs follow from the other unknowns.
/// </summary>
/// <param name="Problem">The sum.</param>
/// <param name="Weights">The arithmetic of its inputs.</param>
/// <param name="Inputs">Their slots in that.</param>
/// <param name="LogConstant">The slot of the rest of the terms' log density.</param>
/// <param name="Nodes">By place in the problem's layout: a state, or -1 for a variable or multiplier of a constraint.</param>
internal sealed record GaussianSystem(LeastSquares Problem, WeightGraph Weights, int[] Inputs, int LogConstant, int[] Nodes)
{
    /// <summary>By place: the slots of the <see cref="DataScales"/>. Empty if all are 1.</summary>
    public int[] Scales { get; init; } = [];

    /// <summary>The places that each residual reads. A time of a table counts as one further row.</summary>
    public IEnumerable<(int Row, int Column)> Entries => Problem.Entries.Concat(Problem.Tables.SelectMany(table => table.Times)
        .SelectMany((time, i) => time.Columns.Select(column => (Problem.RowStarts.Length + i, column))));

    /// <summary>The unknowns that its inputs and scales depend on.</summary>
    public int[] Parameters(NodeGraph graph)
    {
        bool[] isRead = Weights.Operations.Upstream([.. Inputs, .. Scales])[..graph.Nodes.Length];
        Ancestry.WithAncestors(graph, isRead, node => graph.Nodes[node].Law is null);
        return Array.FindAll(graph.Order, node => isRead[node] && graph.Nodes[node].Kind == NodeKind.Unknown);
    }
}
