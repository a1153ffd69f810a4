using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Facts about nodes that follow from their parents and children.</summary>
internal static class Ancestry
{
    /// <summary>
    /// The observed nodes and their ancestors. Any other node integrates out of the posterior, so it is drawn forward
    /// once a draw is kept: missing observations and trailing states then cost the chain no mixing.
    /// </summary>
    public static bool[] Informed(NodeGraph graph)
    {
        bool[] informed = Array.ConvertAll(graph.Nodes, node => node.Kind == NodeKind.Observed);

        // The rows of a precision matrix make a law only together.
        var open = graph.Nodes.Select(node => (node.Law as PrecisionRowLaw)?.Vector).OfType<int[]>().Distinct().ToList();
        bool IsReached(int[] vector) => Array.Exists(vector, node => informed[node]);
        WithAncestors(graph, informed, _ => true);
        while (open.FindAll(IsReached) is [_, ..] reached)
        {
            open.RemoveAll(IsReached);
            reached.ForEach(vector => Array.ForEach(vector, node => informed[node] = true));
            WithAncestors(graph, informed, _ => true);
        }

        return informed;
    }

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
    public static HashSet<Origin> Recursions(NodeGraph graph, bool[] informed) =>
        OnCycles(ParentStatements(graph, node => informed[node] && graph.Nodes[node].Kind == NodeKind.Deterministic));

    /// <summary>For each statement, those that it refers to, counting only the nodes that pass a test.</summary>
    public static Dictionary<Origin, HashSet<Origin>> ParentStatements(NodeGraph graph, Func<int, bool> counts)
    {
        var parents = new Dictionary<Origin, HashSet<Origin>>();
        HashSet<Origin> current = [];
        Action<int> link = parent =>
        {
            if (counts(parent))
            {
                current.Add(graph.Nodes[parent].Origin!);
            }
        };
        foreach (int node in graph.Order.Where(counts))
        {
            var origin = graph.Nodes[node].Origin!;
            current = parents.TryGetValue(origin, out var known) ? known : parents[origin] = [];
            foreach (var argument in graph.Nodes[node].Arguments)
            {
                argument.ForEachVariable(link);
            }
        }

        return parents;
    }

    /// <summary>The keys from which following the sets leads back to the key.</summary>
    public static HashSet<T> OnCycles<T>(Dictionary<T, HashSet<T>> parents)
        where T : class => [.. parents.Keys.Where(key => Reached(parents, key).Contains(key))];

    /// <summary>All that following the sets leads to from a key.</summary>
    public static HashSet<T> Reached<T>(Dictionary<T, HashSet<T>> parents, T start)
        where T : class
    {
        var reached = new HashSet<T>();
        for (var open = new Stack<T>([start]); open.TryPop(out var next);)
        {
            foreach (var parent in (parents.GetValueOrDefault(next) ?? []).Where(reached.Add))
            {
                open.Push(parent);
            }
        }

        return reached;
    }
}
