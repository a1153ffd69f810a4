namespace PointMass.Graph;

/// <summary>The states of one animal or site, and the sum over their paths.</summary>
/// <param name="Nodes">The states and the nodes that read them.</param>
/// <param name="States">The states, in the order of the sum's steps.</param>
/// <param name="Sum">The sum.</param>
internal sealed record SummedRow(ArraySegment<int> Nodes, int[] States, PathSum Sum);

/// <summary>Arrays of finite states that are summed out together.</summary>
internal sealed record SummedGroup(IReadOnlyList<Variable> Arrays, IReadOnlyList<SummedRow> Rows)
{
    public IEnumerable<PathSum> DistinctSums => Rows.Select(row => row.Sum).Distinct<PathSum>(ReferenceEqualityComparer.Instance);
}

/// <summary>The states that the chain does not hold, because the density is summed over them. Immutable.</summary>
/// <param name="Weights">The arithmetic of the sums.</param>
/// <param name="Groups">The finite states.</param>
/// <param name="Counts">The small counts.</param>
internal sealed record SummedStates(WeightGraph Weights, IReadOnlyList<SummedGroup> Groups, IReadOnlyList<CountGroup> Counts)
{
    public IEnumerable<Variable> Arrays =>
        Groups.SelectMany(group => group.Arrays).Concat(Counts.SelectMany(group => group.Arrays));

    public IEnumerable<IRowBlock> Blocks => Counts.SelectMany(group => group.Blocks);

    /// <summary>The states, and the nodes that read them.</summary>
    public IEnumerable<ArraySegment<int>> Rows => Groups.SelectMany(group => group.Rows, (_, row) => row.Nodes)
        .Concat(Counts.SelectMany(group => group.Rows, (_, row) => row.Nodes));

    /// <summary>The slots of the weight graph that the density reads.</summary>
    public IEnumerable<int> Results => Groups.SelectMany(group => group.DistinctSums).SelectMany(sum => sum.Terms)
        .Concat(Blocks.SelectMany(block => block.Inputs));

    /// <summary>By node: whether the factors that are left, or the sums, need it.</summary>
    public bool[] Remaining(NodeGraph graph, bool[] informed)
    {
        bool[] remaining = Weights.Operations.Upstream(Results)[..informed.Length];
        for (int node = 0; node < informed.Length; node++)
        {
            remaining[node] |= informed[node] && graph.Nodes[node].Law is not null;
        }

        foreach (var row in Rows)
        {
            foreach (int node in row.AsSpan())
            {
                remaining[node] = false;
            }
        }

        return Ancestry.WithAncestors(graph, remaining, _ => true);
    }
}
