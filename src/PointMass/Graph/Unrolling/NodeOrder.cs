using System.Diagnostics;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Puts nodes after their parents, and in the order of time. The childless nodes are taken by their distance from the roots, and
/// each is preceded by those of its ancestors not yet placed. So x[t] comes just before y[t], however the loops were written.
/// </summary>
internal sealed class NodeOrder
{
    private readonly Node[] nodes;
    private readonly Func<List<int>, InputException> cycleError;
    private readonly Func<int, Place> placeOf;
    private readonly List<int> parents;
    private readonly int[] firstParent;

    // For each node, its last child plus 1.
    private readonly int[] lastChild;
    private int activeCount;

    private NodeOrder(Node[] nodes, Func<int, Place> placeOf, Func<List<int>, InputException> cycleError)
    {
        (this.nodes, this.placeOf, this.cycleError) = (nodes, placeOf, cycleError);
        (parents, firstParent, lastChild) = (new(2 * nodes.Length), new int[nodes.Length + 1], new int[nodes.Length]);
    }

    private enum Mark : byte
    {
        New,
        Open,
        Placed,
    }

    /// <exception cref="InputException">There is a cycle.</exception>
    public static int[] Of(Node[] nodes, Func<int, Place> placeOf, Func<List<int>, InputException> cycleError)
    {
        var order = new NodeOrder(nodes, placeOf, cycleError);
        return order.AfterAncestors(order.LeavesByDepth(order.AfterAncestors(order.Link())));
    }

    /// <summary>For nodes that a rewriting has changed, which have no cycle and are within the limits.</summary>
    public static int[] Of(Node[] nodes) =>
        Of(nodes, _ => throw new UnreachableException(), _ => throw new UnreachableException());

    /// <summary>The sentence for a path on which each item depends on the next, and the last on the first.</summary>
    public static string DescribeCycle(List<int> path, Func<int, string> nameOf)
    {
        var names = path.Count <= 6 ? path.Select(nameOf) : [.. path.Take(4).Select(nameOf), "...", nameOf(path[^1])];
        return path.Count == 1
            ? $"the model has a cycle: {nameOf(path[0])} depends on itself."
            : $"the model has a cycle, in which each depends on the next: {string.Join(", ", names)}, {nameOf(path[0])}.";
    }

    /// <summary>Lists each node's parents, and returns the nodes that need a place.</summary>
    private List<int> Link()
    {
        var active = new List<int>(nodes.Length);
        int child = 0;
        Action<int> link = parent =>
        {
            if (lastChild[parent] != child + 1)
            {
                lastChild[parent] = child + 1;
                parents.Add(parent);
            }
        };
        for (; child < nodes.Length; firstParent[++child] = parents.Count)
        {
            foreach (var argument in nodes[child].Arguments)
            {
                argument.ForEachVariable(link);
            }

            if (parents.Count > Limits.Work)
            {
                throw placeOf(child).Error($"{Limits.WorkText}. Give a name to the part that many nodes share.");
            }

            if (nodes[child].Kind is not (NodeKind.Undefined or NodeKind.Fixed))
            {
                active.Add(child);
            }
        }

        activeCount = active.Count;
        return active;
    }

    private List<int> LeavesByDepth(int[] order)
    {
        var depths = new int[nodes.Length];
        var keys = new List<long>();
        foreach (int node in order)
        {
            for (int link = firstParent[node]; link < firstParent[node + 1]; link++)
            {
                depths[node] = Math.Max(depths[node], depths[parents[link]] + 1);
            }

            if (lastChild[node] == 0)
            {
                keys.Add(((long)depths[node] << 32) + node);
            }
        }

        keys.Sort();
        return keys.ConvertAll(key => (int)key);
    }

    private int[] AfterAncestors(List<int> roots)
    {
        var order = new int[activeCount];
        int placed = 0;
        var marks = new Mark[nodes.Length];
        int[] nextParent = [.. firstParent];
        var path = new List<int>();
        foreach (int root in roots)
        {
            Open(root);
            while (path.Count > 0)
            {
                int node = path[^1];
                if (nextParent[node] < firstParent[node + 1])
                {
                    Open(parents[nextParent[node]++]);
                    continue;
                }

                marks[node] = Mark.Placed;
                order[placed++] = node;
                path.RemoveAt(path.Count - 1);
            }
        }

        return order;

        void Open(int node)
        {
            if (marks[node] == Mark.Open)
            {
                throw cycleError(path[path.IndexOf(node)..]);
            }

            if (marks[node] == Mark.New)
            {
                marks[node] = Mark.Open;
                path.Add(node);
            }
        }
    }
}
