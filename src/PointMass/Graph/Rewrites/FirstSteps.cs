using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Counts a first step that is written out, as in <c>S[1] &lt;- 100 - cases[1]</c>, as part of the statement
/// <c>S[t] &lt;- S[t - 1] - cases[t]</c> that goes on from it. No node changes its value or its law.
/// </summary>
internal sealed class FirstSteps : IRewrite
{
    public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest) =>
        rest(Of(draft.Nodes) is { } joined && draft.Switches.Uses(Mechanism.FirstSteps) ? draft with { Nodes = joined } : draft);

    /// <summary>Null if there is no such step.</summary>
    private static NodeGraph? Of(NodeGraph graph)
    {
        if (graph.Recursions.Count == 0)
        {
            return null;
        }

        Node[] nodes = [.. graph.Nodes];
        bool IsDefined(int node) => graph.Informed[node] && nodes[node].Kind == NodeKind.Deterministic;
        bool IsStep(int node) => IsDefined(node) && graph.Recursions.Contains(nodes[node].Origin!);
        var arrays = graph.Order.Where(IsStep).Select(graph.VariableOf).ToHashSet();
        bool isChanged = false;
        foreach (int node in graph.Order.Reverse().Where(node => IsDefined(node) && arrays.Contains(graph.VariableOf(node))))
        {
            // Later steps come first, so that several steps that are written out join one after another.
            var array = graph.VariableOf(node);
            foreach (int parent in IsStep(node) ? nodes[node].Definition.Variables() : [])
            {
                if (IsDefined(parent) && !IsStep(parent) && graph.VariableOf(parent) == array
                    && InnovationsOf(graph, parent, depth: 3).Intersect(InnovationsOf(graph, node, depth: 3)).Any())
                {
                    (nodes[parent], isChanged) = (nodes[parent] with { Origin = nodes[node].Origin }, true);
                }
            }
        }

        return isChanged ? new NodeGraph(graph.Variables, nodes, graph.Order) { Vectors = graph.Vectors } : null;
    }

    /// <summary>The arrays of unknowns that a definition adds to the past, directly or through a few other definitions.</summary>
    private static IEnumerable<Variable> InnovationsOf(NodeGraph graph, int node, int depth) =>
        graph.Nodes[node].Definition.Variables().SelectMany(parent => graph.Nodes[parent].Kind switch
        {
            NodeKind.Unknown when graph.VariableOf(parent).Length > 1 => [graph.VariableOf(parent)],
            NodeKind.Deterministic when depth > 0 && graph.VariableOf(parent) != graph.VariableOf(node) =>
                InnovationsOf(graph, parent, depth - 1),
            _ => [],
        });
}
