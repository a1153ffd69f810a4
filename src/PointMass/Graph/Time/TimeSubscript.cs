using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Finds the subscript along which an array of unknowns runs through time, from what their laws read.</summary>
internal static class TimeSubscript
{
    private const int SampleSize = 2000;

    /// <summary>
    /// The subscript at the most values of which an element has an earlier parent; failing that, the longest. Only parents in
    /// arrays of the same rank can show it.
    /// </summary>
    /// <param name="graph">The model.</param>
    /// <param name="variable">The array.</param>
    /// <param name="elements">Some of its nodes, each with the unknowns that its law reads.</param>
    public static int Of(NodeGraph graph, Variable variable, IEnumerable<(int Node, IEnumerable<int> Parents)> elements)
    {
        int rank = variable.Dimensions.Length;
        var laggedAt = Array.ConvertAll(variable.Dimensions, _ => new HashSet<int>());
        foreach (var (node, parents) in rank > 1 ? elements : [])
        {
            foreach (int parent in parents)
            {
                var other = graph.VariableOf(parent);
                for (int axis = 0; axis < rank && other.Dimensions.Length == rank; axis++)
                {
                    if (At(variable, node, axis) is var time && At(other, parent, axis) < time)
                    {
                        laggedAt[axis].Add(time);
                    }
                }
            }
        }

        return Enumerable.Range(0, rank).MaxBy(axis => ((long)laggedAt[axis].Count << 32) + variable.Dimensions[axis]);
    }

    /// <summary>
    /// The same for an array of normal unknowns, from their means alone, since a vector's matrix ties places and not times. It
    /// comes with the lags along it, and is null if there are none.
    /// </summary>
    public static (int? Axis, int[] Lags) OfMeans(NodeGraph graph, Variable variable)
    {
        var sample = variable.Nodes.Where(node => graph.Nodes[node] is { Kind: NodeKind.Unknown, Arguments: [_, ..] })
            .Where((_, i) => i % (1 + (variable.Length / SampleSize * 2)) == 0)
            .Select(node => (Node: node, Parents: Sources(graph, graph.Nodes[node].Arguments[0].Variables(), depth: 4)
                .Where(parent => graph.VariableOf(parent) == variable)))
            .ToList();
        int axis = variable.Length > 1 ? Of(graph, variable, sample) : -1;
        int[] lags = axis < 0 ? [] : [.. sample.SelectMany(own => own.Parents, (own, parent) =>
            At(variable, own.Node, axis) - At(variable, parent, axis)).Where(lag => lag > 0).Distinct().Order()];
        return (lags is [] ? null : axis, lags);
    }

    /// <summary>One subscript of a node, from 0.</summary>
    public static int At(Variable variable, int node, int axis)
    {
        int rest = node - variable.First;
        for (int earlier = 0; earlier < axis; earlier++)
        {
            rest /= variable.Dimensions[earlier];
        }

        return rest % variable.Dimensions[axis];
    }

    private static IEnumerable<int> Sources(NodeGraph graph, IEnumerable<int> nodes, int depth) => depth == 0 ? nodes : Sources(
        graph,
        nodes.SelectMany(node => graph.Nodes[node] is { Kind: NodeKind.Deterministic, Definition.Op: not Op.Result } own
            ? own.Definition.Variables()
            : [node]).ToHashSet(),
        depth - 1);
}
