using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Facts about nodes that follow from their parents and children.</summary>
internal static class Ancestry
{
    /// <summary>
    /// The observed nodes and their ancestors. Any other node integrates out of the posterior, so it is drawn forward
    /// once a draw is kept: missing observations and trailing states then cost the chain no mixing.
    /// </summary>
    public static bool[] Informed(NodeGraph graph) =>
        WithAncestors(graph, Array.ConvertAll(graph.Nodes, node => node.Kind == NodeKind.Observed), _ => true);

    /// <summary>Marks the parents of each marked node that <paramref name="follow"/> accepts, and theirs.</summary>
    public static bool[] WithAncestors(NodeGraph graph, bool[] marked, Func<int, bool> follow)
    {
        Action<int> mark = parent => marked[parent] = true;
        for (int i = graph.Order.Length - 1; i >= 0; i--)
        {
            int node = graph.Order[i];
            if (marked[node] && follow(node))
            {
                foreach (var argument in graph.Nodes[node].Arguments)
                {
                    argument.ForEachVariable(mark);
                }
            }
        }

        return marked;
    }

    /// <summary>The statements whose deterministic nodes are defined from their own earlier ones.</summary>
    public static HashSet<Origin> Recursions(NodeGraph graph, bool[] informed)
    {
        var parents = new Dictionary<Origin, HashSet<Origin>>();
        HashSet<Origin> current = [];
        Action<int> link = parent =>
        {
            if (graph.Nodes[parent].Kind == NodeKind.Deterministic)
            {
                current.Add(graph.Nodes[parent].Origin!);
            }
        };
        foreach (int node in graph.Order)
        {
            if (informed[node] && graph.Nodes[node] is { Kind: NodeKind.Deterministic, Origin: { } origin })
            {
                current = parents.TryGetValue(origin, out var known) ? known : parents[origin] = [];
                graph.Nodes[node].Definition.ForEachVariable(link);
            }
        }

        return OnCycles(parents);
    }

    /// <summary>The keys from which following the sets leads back to the key.</summary>
    public static HashSet<T> OnCycles<T>(Dictionary<T, HashSet<T>> parents)
        where T : class
    {
        var cyclic = new HashSet<T>();
        foreach (var (start, first) in parents)
        {
            var reached = new HashSet<T>(first);
            var open = new Stack<T>(first);
            while (open.TryPop(out var next))
            {
                foreach (var parent in (parents.GetValueOrDefault(next) ?? []).Where(reached.Add))
                {
                    open.Push(parent);
                }
            }

            if (reached.Contains(start))
            {
                cyclic.Add(start);
            }
        }

        return cyclic;
    }
}
