using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>A term of a total, as an expression over states and slots that do not depend on them.</summary>
/// <param name="Total">Its total's place among the <see cref="LongSums.Totals"/>.</param>
/// <param name="Value">The expression.</param>
internal sealed record TotalTerm(int Total, Expr Value);

/// <summary>Reads the stored sums over many states back from the trees of additions in which they are held.</summary>
internal sealed class LongSums
{
    public const int FewestUnits = 16;

    // In stored operations.
    private const int LargestTerm = 200;

    private readonly OperationGraph stored;
    private readonly Dictionary<int, Expr> written = [];

    // By slot: one more than the least state that it depends on, or 0; and the operations that it takes to write it out.
    private readonly int[] sources, sizes;
    private readonly bool[] isPartial;

    public LongSums(FactorGraph graph, int[] states)
    {
        (stored, sources, sizes) = (graph.Stored, new int[graph.SlotCount], new int[graph.SlotCount]);
        Array.ForEach(states, state => sources[state] = state + 1);
        var (moving, readers) = (stored.Downstream(states), new int[graph.SlotCount]);
        Span<int> room = stackalloc int[3];
        foreach (int slot in moving)
        {
            (sources[slot], sizes[slot]) = (int.MaxValue, stored.IsScalar(slot) ? 1 : LargestTerm);
            foreach (int operand in stored.OperandsOf(slot, room))
            {
                sources[slot] = Moves(operand) ? Math.Min(sources[slot], sources[operand]) : sources[slot];
                sizes[slot] = Math.Min(LargestTerm, sizes[slot] + sizes[operand]);
                readers[operand]++;
            }
        }

        isPartial = new bool[graph.SlotCount];
        int[] sums = Array.FindAll(moving, IsSum);
        foreach (int part in sums.SelectMany(PlainTermsOf))
        {
            isPartial[part] = Moves(part) && IsSum(part) && readers[part] == 1 && graph.FactorsOf(part).IsEmpty;
        }

        Totals = Array.FindAll(sums, sum => !isPartial[sum] && TreeOf(sum)
            .SelectMany(part => stored.OperandsOf(part, new int[3]).ToArray())
            .Where(operand => Moves(operand) && !isPartial[operand]).DistinctBy(operand => sources[operand])
            .Skip(FewestUnits - 1).Any());
    }

    /// <summary>The slots of the sums.</summary>
    public int[] Totals { get; }

    /// <summary>Whether a slot is a state, or depends on one.</summary>
    public bool Moves(int slot) => sources[slot] > 0;

    /// <summary>Of all the totals. Null if one is too long to write out.</summary>
    public List<TotalTerm>? Terms()
    {
        var terms = new List<TotalTerm>();
        foreach (var (number, total) in Totals.Index())
        {
            foreach (var term in TreeOf(total).SelectMany(AddendsOf).Where(own => own.Op != Op.Variable || !isPartial[own.Index]))
            {
                if (term.Variables().Exists(slot => sizes[slot] == LargestTerm))
                {
                    return null;
                }

                terms.Add(new(number, term.Substitute(Write)));
            }
        }

        return terms;
    }

    private bool IsSum(int slot) => slot >= stored.FirstSlot && (stored[slot].Op == Op.Add || stored.FusedAt(slot) is FusedSum);

    /// <summary>The slots that a sum adds with no weight.</summary>
    private int[] PlainTermsOf(int sum) => stored.FusedAt(sum) is FusedSum fused
        ? [.. fused.Terms.Where((_, i) => fused.Weights[i] == 1)]
        : [stored[sum].First, stored[sum].Second];

    private Expr[] AddendsOf(int sum) =>
        stored.FusedAt(sum) is FusedSum fused ? fused.Addends : Array.ConvertAll(PlainTermsOf(sum), Expr.Variable);

    /// <summary>A sum, and the partial sums within it.</summary>
    private List<int> TreeOf(int sum)
    {
        List<int> tree = [sum];
        for (int i = 0; i < tree.Count; i++)
        {
            tree.AddRange(Array.FindAll(PlainTermsOf(tree[i]), part => isPartial[part]));
        }

        return tree;
    }

    private Expr? Write(int slot) => slot < stored.FirstSlot || !Moves(slot)
        ? stored.ConstantAt(slot)
        : written.GetValueOrDefault(slot) ?? (written[slot] = stored.DefinitionOf(slot).Substitute(Write));
}
