using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// The real states of a model and the parameters that enter as they do, in an order that keeps their curvature matrix narrow.
/// </summary>
/// <param name="Slots">The states, and then those parameters.</param>
/// <param name="Shape">The layout of the curvature.</param>
/// <param name="Multiplications">What it takes to factorise it.</param>
/// <param name="RowOfState">
/// Numbers the sets of states that share no factor, such as the sites of a panel. Each is in one piece.
/// </param>
internal sealed record LatentField(int[] Slots, Skyline Shape, double Multiplications, int[] RowOfState)
{
    private const int MostInOneFactor = 30, MostMultiplicationsEach = 2000;

    /// <summary>Null if there are no states, or the matrix would be too wide.</summary>
    /// <param name="graph">The posterior.</param>
    /// <param name="states">Real unknowns that feed no stored node.</param>
    /// <param name="parameters">The real parameters that have a normal full conditional, with that conditional.</param>
    public static LatentField? Find(FactorGraph graph, int[] states, Dictionary<int, Conjugacy> parameters)
    {
        if (states.Length == 0)
        {
            return null;
        }

        // A mean or a regression coefficient joins the field. One that multiplies a state, or another of them, would bend it.
        var field = states.ToHashSet();
        field.UnionWith([.. parameters.Keys.Where(slot => !Bends(parameters[slot], field))]);
        var joined = parameters.Keys.Where(slot => field.Contains(slot) && !Bends(parameters[slot], field));
        return Over(graph, states, joined);
    }

    /// <summary>The field of just these states and parameters; null if its matrix would be too wide.</summary>
    public static LatentField? Over(FactorGraph graph, int[] states, IEnumerable<int> parameters)
    {
        var (order, rows) = Ordered(graph, states);
        int[] slots = [.. order, .. parameters];
        var (positions, touched, firstColumns) = (new Dictionary<int, int>(), new List<int>(), new int[slots.Length]);
        for (int row = 0; row < slots.Length; row++)
        {
            positions[slots[row]] = firstColumns[row] = row;
            foreach (int factor in graph.FactorsOf(slots[row]))
            {
                graph.SlotsOf(factor, touched);
                foreach (int slot in touched)
                {
                    firstColumns[row] = Math.Min(firstColumns[row], positions.GetValueOrDefault(slot, row));
                }

                if (touched.Count > MostInOneFactor)
                {
                    return null;
                }
            }
        }

        double limit = (double)MostMultiplicationsEach * slots.Length, count = Skyline.Multiplications(firstColumns, limit);
        return count < Math.Min(limit, int.MaxValue) ? new LatentField(slots, new Skyline(firstColumns), count, [.. rows]) : null;
    }

    private static bool Bends(Conjugacy conditional, HashSet<int> field) => conditional.Terms.Any(term =>
        term.Second.Variables().Exists(leaf =>
            Array.Exists(term.Instances, i => field.Contains(term.Family.Leaves[leaf].SlotAt(i)))));

    /// <summary>Breadth first from the start of each series, and then reversed (Cuthill and McKee).</summary>
    private static (List<int> Order, List<int> Rows) Ordered(FactorGraph graph, int[] states)
    {
        var (left, order, rows, touched) = (states.ToHashSet(), new List<int>(), new List<int>(), new List<int>());
        foreach (int start in states.Where(left.Remove))
        {
            order.Add(start);
            for (int next = order.Count - 1; next < order.Count; next++)
            {
                foreach (int factor in graph.FactorsOf(order[next]))
                {
                    graph.SlotsOf(factor, touched);
                    foreach (int slot in touched)
                    {
                        if (left.Remove(slot))
                        {
                            order.Add(slot);
                        }
                    }
                }
            }

            rows.AddRange(Enumerable.Repeat(rows is [.., int last] ? last + 1 : 0, order.Count - rows.Count));
        }

        order.Reverse();
        rows.Reverse();
        return (order, rows);
    }
}
