using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Arrays of states that share factors, and so can be summed out only together.</summary>
/// <param name="Arrays">The arrays.</param>
/// <param name="Rows">
/// Sets of nodes that are independent of each other given the other unknowns: the states of one animal or site, and the nodes
/// that read them. Each is in an order that puts parents first and keeps few states pending at a time.
/// </param>
/// <param name="HasOtherChildren">Whether the law of an unknown outside the arrays depends on them.</param>
internal sealed record StateGroup(List<Variable> Arrays, List<ArraySegment<int>> Rows, bool HasOtherChildren);

/// <summary>Splits the states of some arrays, and the informed nodes that read them, into independent rows.</summary>
internal sealed class RowFinder
{
    private const int SamplesForTimeAxis = 200;

    private readonly NodeGraph graph;

    // The nodes that are states or read one are numbered in the graph's order, and all lists below are by that number.
    private readonly List<int> nodes = [], firstParents = [0], parents = [];

    // The array that a state belongs to, or -1.
    private readonly List<int> arrays = [];

    private RowFinder(NodeGraph graph, bool[] informed, IReadOnlyList<Variable> candidates)
    {
        this.graph = graph;
        var (arrayOf, numbers) = (new int[informed.Length], new int[informed.Length]);
        for (int array = 0; array < candidates.Count; array++)
        {
            arrayOf.AsSpan(candidates[array].First, candidates[array].Length).Fill(array + 1);
        }

        Action<int> link = parent =>
        {
            if (numbers[parent] > 0 && (parents.Count == firstParents[^1] || parents[^1] != numbers[parent] - 1))
            {
                parents.Add(numbers[parent] - 1);
            }
        };
        foreach (int node in graph.Order)
        {
            foreach (var argument in informed[node] ? graph.Nodes[node].Arguments : [])
            {
                argument.ForEachVariable(link);
            }

            var kind = graph.Nodes[node].Kind;
            bool isState = informed[node] && kind == NodeKind.Unknown && arrayOf[node] > 0;
            if (isState || parents.Count > firstParents[^1])
            {
                nodes.Add(node);
                arrays.Add(isState ? arrayOf[node] - 1 : -1);
                firstParents.Add(parents.Count);
                numbers[node] = isState || kind == NodeKind.Deterministic ? nodes.Count : 0;
            }
        }
    }

    public static List<StateGroup> Find(NodeGraph graph, bool[] informed, IReadOnlyList<Variable> candidates)
    {
        var finder = new RowFinder(graph, informed, candidates);
        int[] order = candidates.Count == 1 ? [.. Enumerable.Range(0, finder.nodes.Count)] : finder.InOrderOfTime(candidates);
        return finder.Group(finder.Split(order), candidates);
    }

    private static int Root(int[] links, int item)
    {
        while (links[item] != item)
        {
            item = links[item] = links[links[item]];
        }

        return item;
    }

    /// <summary>Coupled series must advance together. A node without a time of its own waits until one needs it.</summary>
    private int[] InOrderOfTime(IReadOnlyList<Variable> candidates)
    {
        int?[] axes = [.. candidates.Select((variable, array) => TimeAxisOf(variable, array))];
        var (times, keys) = (new int[nodes.Count], new long[nodes.Count]);
        Array.Fill(times, int.MaxValue);
        for (int i = nodes.Count - 1; i >= 0; i--)
        {
            if (arrays[i] >= 0 && axes[arrays[i]] is { } axis)
            {
                times[i] = Math.Min(times[i], candidates[arrays[i]].SubscriptsOf(nodes[i])[axis]);
            }

            for (int link = firstParents[i]; link < firstParents[i + 1]; link++)
            {
                times[parents[link]] = Math.Min(times[parents[link]], times[i]);
            }

            keys[i] = ((long)times[i] << 32) + i;
        }

        Array.Sort(keys);
        return Array.ConvertAll(keys, key => (int)key);
    }

    /// <summary>Null if no state reads another of its own array.</summary>
    private int? TimeAxisOf(Variable variable, int array)
    {
        int[] states = [.. Enumerable.Range(0, nodes.Count).Where(i => arrays[i] == array)];
        var sample = states.Where((_, k) => (states.Length - 1 - k) % (1 + (states.Length / SamplesForTimeAxis)) == 0)
            .Select(state => (Node: nodes[state], Parents: ParentsInOwnArray(state).AsEnumerable())).ToList();
        return sample.Exists(state => state.Parents.Any()) ? TimeSubscript.Of(graph, variable, sample) : null;
    }

    /// <summary>Directly, or through deterministic nodes.</summary>
    private List<int> ParentsInOwnArray(int state)
    {
        var (seen, found) = (new HashSet<int>(), new List<int>());
        for (var open = new Stack<int>([state]); open.TryPop(out int i);)
        {
            foreach (int parent in parents[firstParents[i]..firstParents[i + 1]].Where(seen.Add))
            {
                if (arrays[parent] == arrays[state])
                {
                    found.Add(nodes[parent]);
                }
                else if (arrays[parent] < 0)
                {
                    open.Push(parent);
                }
            }
        }

        return found;
    }

    /// <summary>
    /// Builds the elimination tree of the order, in which a node's subtrees are independent given it and its ancestors. Each tree
    /// is a row. Listing one subtree after another, the largest last, finishes one site of a species before the next begins.
    /// </summary>
    private List<ArraySegment<int>> Split(int[] order)
    {
        int count = order.Length;
        var (firstLinks, nextLinks, children) = (new int[count], new int[parents.Count + 1], new int[parents.Count + 1]);
        var (links, above, sizes, largest) = (new int[count], new int[count], new int[count], new int[count]);
        for (int k = count - 1; k >= 0; k--)
        {
            int i = order[k];
            (links[i], above[i], sizes[i], largest[i]) = (i, -1, 1, -1);
            for (int link = firstLinks[i]; link > 0; link = nextLinks[link])
            {
                if (Root(links, children[link]) is int top && top != i)
                {
                    (links[top], above[top]) = (i, i);
                    sizes[i] += sizes[top];
                    largest[i] = largest[i] >= 0 && sizes[largest[i]] >= sizes[top] ? largest[i] : top;
                }
            }

            for (int link = firstParents[i]; link < firstParents[i + 1]; link++)
            {
                (children[link + 1], nextLinks[link + 1], firstLinks[parents[link]]) = (i, firstLinks[parents[link]], link + 1);
            }
        }

        var (rows, listed, free, ends) = (new List<ArraySegment<int>>(), new int[count], new int[count], new int[count]);
        int used = 0;
        foreach (int i in order)
        {
            int place;
            if (above[i] < 0)
            {
                rows.Add(new ArraySegment<int>(listed, used, sizes[i]));
                (place, used) = (used, used + sizes[i]);
            }
            else if (largest[above[i]] == i)
            {
                place = ends[above[i]] - sizes[i];
            }
            else
            {
                (place, free[above[i]]) = (free[above[i]], free[above[i]] + sizes[i]);
            }

            (listed[place], free[i], ends[i]) = (i, place + 1, place + sizes[i]);
        }

        return rows;
    }

    /// <summary>Also turns the rows' numbers into nodes.</summary>
    private List<StateGroup> Group(List<ArraySegment<int>> rows, IReadOnlyList<Variable> candidates)
    {
        int[] links = [.. Enumerable.Range(0, candidates.Count)];
        var (firstArrays, hasOtherChildren) = (new int[rows.Count], new bool[candidates.Count]);
        for (int row = 0; row < rows.Count; row++)
        {
            int first = firstArrays[row] = arrays[rows[row][0]];
            foreach (ref int i in rows[row].AsSpan())
            {
                if (arrays[i] >= 0)
                {
                    links[Root(links, arrays[i])] = Root(links, first);
                }

                hasOtherChildren[first] |= arrays[i] < 0 && graph.Nodes[nodes[i]].Kind == NodeKind.Unknown;
                i = nodes[i];
            }
        }

        return [.. Enumerable.Range(0, candidates.Count).GroupBy(array => Root(links, array)).Select(group => new StateGroup(
            [.. group.Select(array => candidates[array])],
            [.. rows.Where((_, row) => Root(links, firstArrays[row]) == group.Key)],
            group.Any(array => hasOtherChildren[array])))];
    }
}
