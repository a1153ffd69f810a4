using System.Runtime.InteropServices;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Adds the sums over states to a factor graph: their arithmetic to its stored operations, their terms as factors.</summary>
internal static class MarginalFactors
{
    /// <summary>A term that many rows have is one factor, times their number. Returns the slots that factors read.</summary>
    public static HashSet<int> Add(SummedStates summed, Inliner inliner, FamilySorter factors)
    {
        var terms = new Dictionary<int, (int Count, int Node)>();
        foreach (var row in summed.Groups.SelectMany(group => group.Rows))
        {
            foreach (int term in row.Sum.Terms)
            {
                ref var entry = ref CollectionsMarshal.GetValueRefOrAddDefault(terms, term, out bool isKnown);
                entry = (entry.Count + 1, isKnown ? entry.Node : row.Nodes[^1]);
            }
        }

        int[] slots = Store(summed.Weights, summed.Results, inliner);
        foreach (var block in summed.Blocks)
        {
            factors.Add(block.Lanes[0][0].Nodes[^1], Expr.Variable(inliner.Stored.Add(block.At(slots))));
        }

        foreach (var (term, (count, node)) in terms.Where(term => inliner.Stored.ConstantAt(slots[term.Key]) is null))
        {
            factors.Add(node, count * Expr.Variable(slots[term]));
        }

        return [.. terms.Keys.Select(term => slots[term])];
    }

    /// <summary>Stores what some slots of the weight graph need, and returns where each of those went.</summary>
    private static int[] Store(WeightGraph weights, IEnumerable<int> wanted, Inliner inliner)
    {
        var (from, to, needed) = (weights.Operations, inliner.Stored, weights.Upstream(wanted));
        var slots = new int[needed.Length];
        int SlotOf(int operand) => operand < 0 ? operand : slots[operand];
        for (int slot = 0; slot < needed.Length; slot++)
        {
            slots[slot] = !needed[slot] ? -1
                : slot < from.FirstSlot ? to.Add(inliner.Inline(Expr.Variable(slot)))
                : from[slot] is { Op: not (Op.Constant or Op.Call) } plain
                    ? to.Add(new Operation(plain.Op, slots[plain.First], SlotOf(plain.Second), SlotOf(plain.Third)))
                : to.Add(from.DefinitionOf(slot).Substitute(operand => Expr.Variable(slots[operand])));
        }

        return slots;
    }
}
