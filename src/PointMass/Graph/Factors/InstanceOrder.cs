using PointMass.Numerics;

namespace PointMass.Graph;

/// <summary>Orders a family's instances so that their leaves are quick to gather, and their derivatives to add up.</summary>
internal static class InstanceOrder
{
    private const int FewestToSort = 100;
    private const double LeastSaving = 0.25;

    /// <summary>In the order of the leaf with the fewest slots, such as a group's effect, if that is clearly better.</summary>
    public static Family InRuns(Family family)
    {
        int[][] columns = family.Count < FewestToSort ? [] :
            [.. family.Leaves.Where(leaf => leaf.Slots is { Length: > 1 }).Select(leaf => leaf.Slots!)];
        if (columns.MinBy(column => column.Distinct().Count()) is not { } coarsest)
        {
            return family;
        }

        int[] order = [.. Enumerable.Range(0, family.Count).OrderBy(instance => coarsest[instance])];
        T[]? Sorted<T>(T[]? column) => column?.Length == order.Length ? Array.ConvertAll(order, i => column[i]) : column;
        var leaves = Array.ConvertAll(family.Leaves, leaf => new Leaf(Sorted(leaf.Slots), Sorted(leaf.Constants)));
        return WorkOf(leaves) < (1 - LeastSaving) * WorkOf(family.Leaves)
            ? new(family.Template, leaves, Sorted(family.Nodes)!)
            : family;
    }

    private static double WorkOf(Leaf[] leaves) =>
        leaves.Sum(leaf => leaf.Slots is { Length: > 1 } own ? new Places(own).Work : 0);
}
