using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Guesses how large a row's counts are, before any fit. Small observations may be a small share of large counts, so it matches
/// their total to what the model expects of them, with the parameters at the centres of their priors.
/// </summary>
internal sealed class ImpliedCounts
{
    // So large that the centre of a discrete law loses little by being whole.
    private const double Trial = 10_000;

    private readonly NodeGraph graph;
    private readonly double[] values;

    public ImpliedCounts(NodeGraph graph)
    {
        (this.graph, values) = (graph, graph.KnownValues());
        foreach (int node in graph.Order.Where(node => graph.Informed[node] && graph.Nodes[node].Kind != NodeKind.Observed))
        {
            values[node] = graph.Nodes[node].Law is null ? graph.Compute(node, values) : CentreOf(node);
        }
    }

    /// <summary>The typical size of a state; 0 unless the observations grow in proportion to the states.</summary>
    public double Of(ArraySegment<int> row)
    {
        double observed = row.Where(node => graph.Nodes[node].Kind == NodeKind.Observed).Sum(node => graph.Nodes[node].Value);
        var (once, twice) = (ExpectedTotal(row, Trial), ExpectedTotal(row, 2 * Trial));
        return once > 0 && Math.Abs((twice / once) - 2) < 0.1 ? Trial * observed / once : 0;
    }

    private double ExpectedTotal(ArraySegment<int> row, double count)
    {
        double total = 0;
        foreach (int node in row)
        {
            switch (graph.Nodes[node].Kind)
            {
                case NodeKind.Observed:
                    total += CentreOf(node);
                    break;
                case NodeKind.Unknown:
                    values[node] = count;
                    break;
                default:
                    values[node] = graph.Compute(node, values);
                    break;
            }
        }

        return total;
    }

    private double CentreOf(int node) =>
        graph.Nodes[node].Law!.Centre(Array.ConvertAll(graph.Nodes[node].Arguments, argument => argument.Evaluate(values)));
}
