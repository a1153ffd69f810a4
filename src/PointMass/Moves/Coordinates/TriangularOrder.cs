using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// The unknowns in an order in which each follows those that its law depends on, and parameters come as early as they can. A
/// change of variables in which each reads only earlier ones is triangular. Immutable.
/// </summary>
internal sealed class TriangularOrder
{
    // By slot: the position of an unknown, or of the last unknown that a stored operation depends on.
    private readonly int[] latest;

    public TriangularOrder(FactorGraph graph)
    {
        int[] depths = Depths(graph);
        Unknowns = [.. graph.Unknowns.OrderBy(unknown => depths[unknown.Slot])
            .ThenBy(unknown => graph.Nodes.VariableOf(unknown.Slot).Length)];
        latest = new int[graph.SlotCount];

        // A node that was summed out has no value to read, so it counts as later than all.
        latest.AsSpan(0, graph.Stored.FirstSlot).Fill(int.MaxValue);
        latest.AsSpan(graph.Stored.FirstSlot).Fill(-1);
        foreach (var (position, unknown) in Unknowns.Index())
        {
            latest[unknown.Slot] = position;
        }

        Span<int> room = stackalloc int[3];
        foreach (int slot in graph.Stored.All)
        {
            // Bulk and matrix operations cannot be copied into a change of variables, so they count as later too.
            latest[slot] = graph.Stored.IsScalar(slot) ? -1 : int.MaxValue;
            foreach (int operand in graph.Stored.OperandsOf(slot, room))
            {
                latest[slot] = Math.Max(latest[slot], latest[operand]);
            }
        }
    }

    public Unknown[] Unknowns { get; }

    /// <summary>The position of the unknown in a slot.</summary>
    public int PositionOf(int slot) => latest[slot];

    public bool IsEarlier(int slot, int position) => latest[slot] < position;

    public bool ReadsOnlyEarlier(Expr expr, int position) => expr.Variables().TrueForAll(slot => IsEarlier(slot, position));

    /// <summary>By node: the most unknowns on any path that ends there.</summary>
    private static int[] Depths(FactorGraph graph)
    {
        var (depths, deepest) = (new int[graph.SlotCount], 0);
        Action<int> deepen = parent => deepest = Math.Max(deepest, depths[parent]);
        foreach (int node in graph.Nodes.Order.Where(node => graph.Nodes.Nodes[node].Kind != NodeKind.Observed))
        {
            deepest = 0;
            foreach (var argument in graph.Nodes.Nodes[node].Arguments)
            {
                argument.ForEachVariable(deepen);
            }

            depths[node] = deepest + (graph.UnknownAt(node) is null ? 0 : 1);
        }

        return depths;
    }
}
