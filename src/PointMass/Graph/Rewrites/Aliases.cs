using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Gives a series the laws of its own states. With <c>N[1] &lt;- first</c>, where nothing else reads <c>first</c>, N[1] takes its
/// law and <c>first</c> becomes the copy. Only the names change, and later patterns see one array.
/// </summary>
internal sealed class Aliases : IRewrite
{
    public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest) =>
        rest(Find(draft) is { Count: > 0 } found && draft.Switches.Uses(Mechanism.Aliases) ? Swap(draft, found) : draft);

    /// <summary>For each unknown that has one, its copy in a series.</summary>
    private static Dictionary<int, int> Find(Draft draft)
    {
        var (graph, found) = (draft.Nodes, new Dictionary<int, int>());
        int[] copies = Array.FindAll(graph.Order, node => IsCopy(graph.Nodes[node]) && graph.Informed[node]);
        if (copies.Length == 0)
        {
            return found;
        }

        var series = SeriesOf(graph, copies.Select(graph.VariableOf).Distinct().Where(array => !array.IsHidden));
        int[] readers = series.Count == 0 ? [] : OnlyReaders(graph);
        HashSet<int> inVectors = [.. graph.Vectors.SelectMany(vector => vector)];
        HashSet<int> standIns = [.. draft.StandIns.Select(standIn => standIn.Held)];
        foreach (int copy in copies.Where(copy => series.ContainsKey(graph.VariableOf(copy))))
        {
            int source = copy;
            while (IsCopy(graph.Nodes[source]) && readers[graph.Nodes[source].Definition.Index] == source)
            {
                source = graph.Nodes[source].Definition.Index;
            }

            if (graph.Nodes[source] is { Kind: NodeKind.Unknown, Law: { } law }
                && law.IsDiscrete == series[graph.VariableOf(copy)]
                && !series.ContainsKey(graph.VariableOf(source)) && !inVectors.Contains(source)
                && (!graph.VariableOf(source).IsHidden || standIns.Contains(source)))
            {
                found.TryAdd(source, copy);
            }
        }

        return found;
    }

    private static bool IsCopy(in Node node) => node is { Kind: NodeKind.Deterministic, Definition.Op: Op.Variable };

    /// <summary>Those arrays that have unknowns which depend on earlier ones, and whether these are whole numbers.</summary>
    private static Dictionary<Variable, bool> SeriesOf(NodeGraph graph, IEnumerable<Variable> arrays)
    {
        var recurrent =
            new Lazy<HashSet<Origin>>(() => Ancestry.OnCycles(Ancestry.ParentStatements(graph, node => graph.Informed[node])));
        bool IsState(int node) => graph.Informed[node] && graph.Nodes[node].Kind == NodeKind.Unknown
            && recurrent.Value.Contains(graph.Nodes[node].Origin!);
        return arrays.Where(array => array.Nodes.Any(IsState))
            .ToDictionary(array => array, array => graph.Nodes[array.Nodes.First(IsState)].Law!.IsDiscrete);
    }

    /// <summary>By node: the informed node that reads it, or a negative number unless there is just one.</summary>
    private static int[] OnlyReaders(NodeGraph graph)
    {
        const int None = -1, Several = -2;
        var readers = new int[graph.Nodes.Length];
        Array.Fill(readers, None);
        int reader = 0;
        Action<int> note = parent => readers[parent] = readers[parent] == None || readers[parent] == reader ? reader : Several;
        foreach (int node in graph.Order.Where(node => graph.Informed[node]))
        {
            reader = node;
            Array.ForEach(graph.Nodes[node].Arguments, argument => argument.ForEachVariable(note));
        }

        return readers;
    }

    private static Draft Swap(Draft draft, Dictionary<int, int> copyOf)
    {
        var graph = draft.Nodes;
        Node[] nodes = [.. graph.Nodes];
        foreach (var (source, copy) in copyOf)
        {
            nodes[copy] = nodes[source];
            nodes[source] = new Node(NodeKind.Deterministic, double.NaN, null, [Expr.Variable(copy)], nodes[copy].Origin);
        }

        HashSet<int> copies = [.. copyOf.Values];
        var order = graph.Order.Where(node => !copies.Contains(node))
            .SelectMany(node => copyOf.TryGetValue(node, out int copy) ? [copy, node] : new[] { node });
        var earlier =
            draft.StandIns.Select(standIn => standIn with { Held = copyOf.GetValueOrDefault(standIn.Held, standIn.Held) });
        var added = copyOf.Where(pair => !graph.VariableOf(pair.Key).IsHidden)
            .Select(pair => new StandIn(pair.Key, pair.Value, Expr.Variable(pair.Key)));
        return draft with
        {
            Nodes = new NodeGraph(graph.Variables, nodes, [.. order]) { Vectors = graph.Vectors },
            StandIns = [.. earlier, .. added],
        };
    }
}
