using PointMass.Distributions;

namespace PointMass.Graph;

/// <summary>Finds the arrays of small counts whose rows are <see cref="CountTree"/>s.</summary>
internal static class TreeSummation
{
    /// <summary>Larger ones suggest counts that are dear to sum out, or that would reach the cut-off.</summary>
    public const int LargestObservation = 80;

    // A step's work grows with the square of its counts. This is the largest observation at a detection of one half.
    private const int LargestImpliedCount = 2 * LargestObservation;

    // Rows that share a block share its tables.
    private const int RowsPerBlock = 32;

    // Fewer series are better left to the particle-marginal move.
    private const int FewestRows = 8;

    public static bool MayBeCount(Node node) =>
        node.Law is { IsDiscrete: true } and not BernoulliLaw && ValueRange.Of(node).Least is >= 0 and <= LargestObservation;

    /// <summary>Whether an array could not be summed out as finite states.</summary>
    public static bool IsUnbounded(NodeGraph graph, Variable array) => array.Nodes.Any(node =>
        graph.Nodes[node] is { Kind: NodeKind.Unknown } state
        && (state.Law is not BinomialLaw || state.Arguments[1].IsConstant)
        && ValueRange.Of(state).Greatest >= StepTable.MostValues);

    /// <summary>Whether the sum is likely to beat the other moves. The grid does better on counts that are one array.</summary>
    public static bool Pays(StateGroup group) => group.Rows.Count >= FewestRows && group.Arrays.Count > 1;

    /// <summary>Whether the data imply counts that are cheap to sum over.</summary>
    public static bool IsAffordable(NodeGraph graph, StateGroup group)
    {
        var implied = new ImpliedCounts(graph);
        return !group.Rows.Exists(row => implied.Of(row) > LargestImpliedCount);
    }

    /// <summary>Null unless every row has the form, and its counts are small.</summary>
    public static CountGroup? TrySum(NodeGraph graph, WeightGraph weights, StateGroup group)
    {
        var tables = new TableCatalog(weights);
        var (reader, rows) = (new CountTreeReader(graph, weights, tables), new List<CountTree>());
        foreach (var nodes in group.Rows)
        {
            if (reader.TryRead(nodes) is not { LargestObservation: <= LargestObservation } row)
            {
                return null;
            }

            rows.Add(row);
        }

        // A move of a site's own effect or indicator should cost only that site's sum.
        var blocks = TreeBlock.Of(rows, tables, RowsPerBlock);
        int[] inputs = weights.InputsOf(blocks.SelectMany(block => block.Inputs));
        bool hasOwnInputs =
            2 * inputs.Length > rows.Count || Array.Exists(inputs, node => graph.Nodes[node].Law is { IsDiscrete: true });
        return new CountGroup(group.Arrays, hasOwnInputs ? TreeBlock.Of(rows, tables, rowsPerBlock: 1) : blocks);
    }
}
