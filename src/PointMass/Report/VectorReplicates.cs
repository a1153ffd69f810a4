using PointMass.Graph;
using PointMass.Prediction;

namespace PointMass.Report;

/// <summary>
/// Replicates of observed vectors, drawn whole as <c>pointmass predictive</c> draws them. In the fitted graph a component's law
/// is given the observed ones before it, so that the last count of a multinomial would have no spread at all.
/// </summary>
internal static class VectorReplicates
{
    /// <summary>Up to <paramref name="count"/> draws of those of the nodes that are such components.</summary>
    public static Dictionary<int, double[]> Draw(
        ReportInput input, IReadOnlyList<int> nodes, int count, CancellationToken cancellation)
    {
        Dictionary<int, double[]> draws = [];
        NodeGraph graph = input.Graph;
        if (graph.Vectors.Count == 0)
        {
            return draws;
        }

        HashSet<int> components = [.. graph.Vectors.SelectMany(vector => vector)];
        int total = input.Draws.Chains * input.Draws.DrawsPerChain, thin = (total + count - 1) / count;
        foreach (IGrouping<Variable, int> wanted in nodes
            .Where(node => components.Contains(node) && graph.Nodes[node].Kind == NodeKind.Observed).GroupBy(graph.VariableOf))
        {
            if (TryPlan(input, wanted.Key) is not { } rows)
            {
                continue;
            }

            var places = rows.Columns.Index().ToDictionary(column => column.Item.Name, column => column.Index);
            (int Place, double[] Values)[] kept =
                [.. wanted.Select(node => (places[graph.NameOf(node)], draws[node] = new double[(total + thin - 1) / thin]))];
            foreach ((int draw, ReadOnlyMemory<double> row) in rows.Read(thin, cancellation).Index())
            {
                Array.ForEach(kept, column => column.Values[draw] = row.Span[column.Place]);
            }
        }

        return draws;
    }

    private static DerivedRows? TryPlan(ReportInput input, Variable variable)
    {
        try
        {
            return Replicator.Plan(input.Model, input.Data, input.Draws, [variable.Name], input.Settings.Seed);
        }
        catch (InputException)
        {
            // The model uses these vectors' values elsewhere, so the components' own laws are all that there is to show.
            return null;
        }
    }
}
