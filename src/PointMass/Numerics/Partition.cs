namespace PointMass.Numerics;

/// <summary>The numbers below a count, in sets that can be joined.</summary>
internal sealed class Partition(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    public IEnumerable<int> Sizes => Enumerable.Range(0, count).CountBy(RootOf).Select(set => set.Value);

    public void Join(int a, int b) => parents[RootOf(a)] = RootOf(b);

    /// <summary>The same for all members of a set.</summary>
    public int RootOf(int member)
    {
        while (parents[member] != member)
        {
            member = parents[member] = parents[parents[member]];
        }

        return member;
    }
}
