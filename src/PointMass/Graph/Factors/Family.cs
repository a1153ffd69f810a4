using System.Runtime.CompilerServices;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// What fills one variable of a family's template: a constant for each instance, a slot for each, or one slot for all.
/// A slot is a position in a chain's values, numbered as the node whose value it holds or, after those, as a stored operation.
/// </summary>
internal sealed record Leaf(int[]? Slots, double[]? Constants)
{
    public bool IsShared => Slots is { Length: 1 };

    /// <summary>-1 for a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SlotAt(int instance) => Slots is null ? -1 : Slots[Slots.Length == 1 ? 0 : instance];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ValueAt(int instance, double[] values) => Slots is null ? Constants![instance] : values[SlotAt(instance)];
}

/// <summary>
/// Expressions of one shape, as the instances of a statement are. One routine serves them all, so the time to compile does
/// not grow with the length of a series. Immutable.
/// </summary>
/// <param name="template">The shape; its variable k stands for leaf k.</param>
/// <param name="leaves">What differs between instances. No slot fills two leaves of one instance.</param>
/// <param name="nodes">What each instance is for: the node whose density or value it gives.</param>
internal sealed class Family(Expr template, Leaf[] leaves, int[] nodes)
{
    /// <summary>
    /// The most operations of a template. The runtime allows a routine 65,535 variables, and the gradient must fit too.
    /// </summary>
    public const int LongestTemplate = 1000;

    public Expr Template => template;

    public Leaf[] Leaves => leaves;

    public int[] Nodes => nodes;

    public int Count => nodes.Length;

    /// <summary>Some come more than once.</summary>
    public static IEnumerable<int> SlotsReadBy(params Family[] families) =>
        families.SelectMany(family => family.Leaves).SelectMany(leaf => leaf.Slots ?? []);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReadLeaves(int instance, double[] values, double[] leafValues)
    {
        for (int i = 0; i < leaves.Length; i++)
        {
            leafValues[i] = leaves[i].ValueAt(instance, values);
        }
    }

    /// <summary>An instance as an expression over slots.</summary>
    public Expr ExpressionOf(int instance) =>
        template.Substitute(leaf => leaves[leaf].Constants?[instance] ?? Expr.Variable(leaves[leaf].SlotAt(instance)));

    public int[] SlotsOf(int instance) =>
        Array.ConvertAll(Array.FindAll(leaves, leaf => leaf.Slots is not null), leaf => leaf.SlotAt(instance));

    /// <summary>The leaf that a slot fills in an instance, or -1.</summary>
    public int LeafOf(int slot, int instance)
    {
        int leaf = leaves.Length - 1;
        while (leaf >= 0 && leaves[leaf].SlotAt(instance) != slot)
        {
            leaf--;
        }

        return leaf;
    }

    /// <summary>Whether two instances have the same slots and constants, and so always the same value.</summary>
    public bool AreEqual(int first, int second) => Array.TrueForAll(leaves, leaf =>
        leaf.Constants is { } constants ? constants[first].Equals(constants[second]) : leaf.SlotAt(first) == leaf.SlotAt(second));

    public int HashOf(int instance)
    {
        var hash = default(HashCode);
        foreach (var leaf in leaves)
        {
            hash.Add(leaf.Constants?[instance] ?? leaf.SlotAt(instance));
        }

        return hash.ToHashCode();
    }

    public Family With(Expr otherTemplate) => new(otherTemplate, leaves, nodes);
}
