using PointMass.Distributions;

namespace PointMass.Graph;

/// <summary>Finds the arrays of small counts that make up N-mixture models.</summary>
internal static class CountSummation
{
    // Rough processor cycles for one state. Beyond this, cheap sweeps over the states do better than their sum.
    private const double MostWorkPerState = 1500;

    public static bool MayBeCount(Node node) =>
        node.Law is PoissonLaw || (node.Law is BinomialLaw && !node.Arguments[1].IsConstant);

    /// <summary>Null unless every row has the form, and its counts are small.</summary>
    public static CountGroup? TrySum(NodeGraph graph, WeightGraph weights, StateGroup group)
    {
        var (reader, rows) = (new CountRowReader(graph, weights), new List<CountRow>());
        foreach (var nodes in group.Rows)
        {
            if (reader.TryRead(nodes) is not { } row)
            {
                return null;
            }

            rows.Add(row);
        }

        var blocks = CountBlock.Of(rows, weights, CountBlock.Width);
        if (blocks.Sum(block => block.Work) > MostWorkPerState * Math.Max(100, rows.Sum(row => row.States.Count())))
        {
            return null;
        }

        // A site's own indicator, as in a zero-inflated model, must be able to tell that its own row has become possible.
        int indicators =
            weights.InputsOf(blocks.SelectMany(block => block.Inputs))
                .Count(node => graph.Nodes[node].Law is { IsDiscrete: true });
        return new CountGroup(group.Arrays, indicators > blocks.Count ? CountBlock.Of(rows, weights, rowsPerBlock: 1) : blocks);
    }
}
