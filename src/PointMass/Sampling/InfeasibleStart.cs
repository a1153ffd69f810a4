using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Symbolic;

namespace PointMass.Sampling;

/// <summary>Tells the user why a chain could not start.</summary>
internal static class InfeasibleStart
{
    public static InputException Explain(CompiledGraph model, ChainState state) => new(
        FirstImpossibleNode(model, state) + " No values of the unknowns were found that make all the data possible. "
        + "Check the data against the model's bounds, or give starting values with --init.");

    /// <summary>Describes the first node that is still impossible, an observed one if there is any.</summary>
    private static string FirstImpossibleNode(CompiledGraph model, ChainState state)
    {
        var graph = model.Graph;
        var densities = new double[graph.SlotCount];
        foreach (var family in graph.Families)
        {
            Batch.OfAll(family.With(Expr.Possible(family.Template)), model.Routines).WriteAtNodes(state.Values, densities);
        }

        double[] values = [.. state.Values];
        new GeneratedQuantities(model, graph.Nodes.Variables).Complete(values, state.Random);
        var impossible = graph.Nodes.Order.Where(node => double.IsNegativeInfinity(densities[node])).ToList();

        // A sum over states stands for a whole row, so look for the node that the states drawn back do not get past.
        var inRows = (graph.Rewriting.States?.Rows ?? []).SelectMany(row => row)
            .Concat(graph.Rewriting.Gaussian?.Linear.Normal ?? []).ToHashSet();
        var culprits =
            graph.Nodes.Order.Where(node => inRows.Contains(node) && IsImpossible(graph.Nodes.Nodes[node], values[node]));
        impossible = [.. impossible.Where(node => !inRows.Contains(node)), .. culprits, .. impossible];
        int node = impossible.OrderBy(node => graph.Nodes.Nodes[node].Kind != NodeKind.Observed).First();
        return ImpossibleNode.Describe(graph.Nodes, node, values);

        bool IsImpossible(Node node, double value) =>
            node.Law is { } law && double.IsInfinity(Expr.Possible(law.LogDensity(value, node.Arguments)).Evaluate(values));
    }
}
