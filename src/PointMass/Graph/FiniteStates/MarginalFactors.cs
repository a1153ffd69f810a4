using System.Runtime.InteropServices;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Adds the sums over states to a factor graph. A term that many rows have is one factor, times their number. Terms of a common
/// shape are written into their factors, and all other arithmetic is stored.
/// </summary>
internal static class MarginalFactors
{
    // Fewer terms of one shape would not repay compiling its routines.
    private const int FewestInLanes = 24;

    /// <summary>Returns the slots that the factors read.</summary>
    public static HashSet<int> Add(SummedStates summed, Inliner inliner, FamilySorter factors)
    {
        var terms = CountTerms(summed);
        var shapes = new TermShapes(summed.Weights, terms.Keys);
        var read = summed.Blocks.SelectMany(block => block.Inputs).ToHashSet();
        var inLanes = ChooseForLanes(terms.Keys, shapes, read);
        read.UnionWith(terms.Keys.Where(term => !inLanes.Contains(term)));
        int[] slots = Store(summed.Weights, read, inliner, inliner.Stored);
        Func<int, Expr> stored = slot => Expr.Variable(slots[slot]);
        foreach (var (term, (count, node)) in terms)
        {
            factors.Add(node, count * (inLanes.Contains(term) ? shapes.TryWrite(term, stored)! : stored(term)));
        }

        foreach (var block in summed.Blocks)
        {
            factors.Add(block.Distinct[0][0].Nodes[^1], Expr.Variable(inliner.Stored.Add(block.At(slots))));
        }

        return [.. read.Select(slot => slots[slot])];
    }

    /// <summary>For each term that is not constant: how often rows have it, and a node of the first such row.</summary>
    private static Dictionary<int, (int Count, int Node)> CountTerms(SummedStates summed)
    {
        var terms = new Dictionary<int, (int Count, int Node)>();
        foreach (var row in summed.Groups.SelectMany(group => group.Rows))
        {
            foreach (int term in row.Sum.Terms)
            {
                if (summed.Weights.Operations.ConstantAt(term) is null)
                {
                    ref var entry = ref CollectionsMarshal.GetValueRefOrAddDefault(terms, term, out bool isKnown);
                    entry = (entry.Count + 1, isKnown ? entry.Node : row.Nodes[^1]);
                }
            }
        }

        return terms;
    }

    /// <summary>Adds the slots that the chosen terms read to a set.</summary>
    private static HashSet<int> ChooseForLanes(IEnumerable<int> terms, TermShapes shapes, HashSet<int> read)
    {
        var chosen = new HashSet<int>();
        foreach (var alike in terms.GroupBy(shapes.FormOf).Where(alike => alike.Count() >= FewestInLanes))
        {
            // Within a form, shapes still differ in which of their slots coincide.
            var trial = new FamilySorter();
            foreach (int term in alike)
            {
                if (shapes.TryWrite(term, Expr.Variable) is { } expr)
                {
                    trial.Add(term, expr);
                }
            }

            foreach (var family in trial.ToFamilies().Where(family => family.Count >= FewestInLanes))
            {
                chosen.UnionWith(family.Nodes);
                read.UnionWith(Family.SlotsReadBy(family));
            }
        }

        return chosen;
    }

    /// <summary>
    /// Stores what some slots of the weight graph need, and returns where each of those went. They go in the order in which a
    /// program runs them, by depth and then by kind, so that it walks through memory in order.
    /// </summary>
    public static int[] Store(WeightGraph weights, IEnumerable<int> wanted, Inliner inliner, OperationGraph to)
    {
        var (from, needed) = (weights.Operations, weights.Operations.Upstream(wanted));
        var (depths, slots, keys) = (new int[needed.Length], new int[needed.Length], new List<long>());
        Span<int> room = stackalloc int[3];
        for (int slot = 0; slot < needed.Length; slot++)
        {
            if (needed[slot] && slot < from.FirstSlot)
            {
                slots[slot] = to.Add(inliner.Inline(Expr.Variable(slot)));
            }
            else if (needed[slot])
            {
                foreach (int operand in from.OperandsOf(slot, room))
                {
                    depths[slot] = Math.Max(depths[slot], depths[operand] + 1);
                }

                keys.Add(((((long)depths[slot] << 6) | (long)from[slot].Op) << 32) | (uint)slot);
            }
        }

        keys.Sort();
        int SlotOf(int operand) => operand < 0 ? operand : slots[operand];
        foreach (int slot in keys.Select(key => (int)key))
        {
            slots[slot] = from[slot] is { Op: not (Op.Constant or Op.Call) } plain
                ? to.Add(new Operation(plain.Op, slots[plain.First], SlotOf(plain.Second), SlotOf(plain.Third)))
                : to.Add(from.DefinitionOf(slot).Substitute(operand => Expr.Variable(slots[operand])));
        }

        return slots;
    }
}
