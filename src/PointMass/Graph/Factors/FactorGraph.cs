using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// The posterior as a sum of log densities over slots. Factors are numbered family by family. Immutable.
/// </summary>
internal sealed class FactorGraph
{
    private readonly int[] firstFactors;
    private readonly int[] familyOfFactor;
    private readonly int[] firstUses;
    private readonly int[] uses;
    private readonly Unknown?[] unknownAt;

    public FactorGraph(
        NodeGraph nodes, IReadOnlyList<Unknown> unknowns, Family[] families, OperationGraph stored, Rewriting rewriting)
    {
        (Nodes, Unknowns, Families, Stored, Rewriting) = (nodes, unknowns, families, stored, rewriting);
        unknownAt = new Unknown?[SlotCount];
        foreach (var unknown in unknowns)
        {
            unknownAt[unknown.Slot] = unknown;
        }

        firstFactors = new int[families.Length + 1];
        familyOfFactor = new int[families.Sum(family => family.Count)];
        for (int family = 0; family < families.Length; family++)
        {
            firstFactors[family + 1] = firstFactors[family] + families[family].Count;
            familyOfFactor.AsSpan(firstFactors[family], families[family].Count).Fill(family);
        }

        // A counting sort of (slot, factor) by slot.
        firstUses = new int[SlotCount + 2];
        ForEachUse((slot, _) => firstUses[slot + 2]++);
        for (int i = 2; i < firstUses.Length; i++)
        {
            firstUses[i] += firstUses[i - 1];
        }

        uses = new int[firstUses[^1]];
        ForEachUse((slot, factor) => uses[firstUses[slot + 1]++] = factor);
    }

    public NodeGraph Nodes { get; }

    /// <summary>Each after the unknowns that its law depends on.</summary>
    public IReadOnlyList<Unknown> Unknowns { get; }

    public Family[] Families { get; }

    /// <summary>
    /// The shared arithmetic. Its slots come after the spare one, and must be recomputed when what they read moves.
    /// </summary>
    public OperationGraph Stored { get; }

    public Rewriting Rewriting { get; }

    /// <summary>A slot that belongs to no node, for a number that a variant of the model needs.</summary>
    public int SpareSlot => Nodes.Nodes.Length;

    public int SlotCount => Stored.SlotCount;

    /// <summary>The length of a list by slot that is only about the unknowns.</summary>
    public int UnknownSlotCount => Unknowns.Select(unknown => unknown.Slot + 1).DefaultIfEmpty().Max();

    public int FactorCount => familyOfFactor.Length;

    public Unknown? UnknownAt(int slot) => unknownAt[slot];

    /// <summary>The factors that have this slot as a leaf, in rising order.</summary>
    public ReadOnlySpan<int> FactorsOf(int slot) => uses.AsSpan(firstUses[slot], firstUses[slot + 1] - firstUses[slot]);

    /// <summary>
    /// The factors of any of the slots, in rising order, and for each the position of the first slot that has it.
    /// </summary>
    public (int[] Factors, int[] Sources) FactorsOf(int[] slots)
    {
        var pairs = new List<long>();
        for (int position = 0; position < slots.Length; position++)
        {
            foreach (int factor in FactorsOf(slots[position]))
            {
                pairs.Add(((long)factor << 32) + position);
            }
        }

        pairs.Sort();
        var (factors, sources) = (new List<int>(), new List<int>());
        foreach (long pair in pairs)
        {
            if (factors.Count == 0 || factors[^1] != (int)(pair >> 32))
            {
                factors.Add((int)(pair >> 32));
                sources.Add((int)pair);
            }
        }

        return ([.. factors], [.. sources]);
    }

    /// <summary>By factor: whether it has one of the slots as a leaf.</summary>
    public bool[] MarkFactors(IEnumerable<int> slots)
    {
        var marked = new bool[FactorCount];
        foreach (int slot in slots)
        {
            foreach (int factor in FactorsOf(slot))
            {
                marked[factor] = true;
            }
        }

        return marked;
    }

    /// <summary>Whether a marked factor changes with the slot, directly or through stored operations.</summary>
    public bool ActsOn(int slot, bool[] marked)
    {
        foreach (int reached in Stored.Downstream([slot]).Prepend(slot))
        {
            foreach (int factor in FactorsOf(reached))
            {
                if (marked[factor])
                {
                    return true;
                }
            }
        }

        return false;
    }

    public int FamilyOf(int factor) => familyOfFactor[factor];

    public int InstanceOf(int factor) => factor - firstFactors[familyOfFactor[factor]];

    public int NodeOf(int factor) => Families[FamilyOf(factor)].Nodes[InstanceOf(factor)];

    /// <summary>A factor as an expression over slots.</summary>
    public Expr ExpressionOf(int factor) => Families[FamilyOf(factor)].ExpressionOf(InstanceOf(factor));

    /// <summary>Replaces the contents of <paramref name="slots"/> by the factor's slots.</summary>
    public void SlotsOf(int factor, List<int> slots)
    {
        slots.Clear();
        int instance = InstanceOf(factor);
        foreach (var leaf in Families[FamilyOf(factor)].Leaves)
        {
            if (leaf.Slots is not null)
            {
                slots.Add(leaf.SlotAt(instance));
            }
        }
    }

    /// <summary>The same unknowns and leaves under other log densities.</summary>
    public FactorGraph With(Func<Family, Family> change) => new(Nodes, Unknowns, [.. Families.Select(change)], Stored, Rewriting);

    /// <summary>A chain's values before it starts: the data and the constants, and NaN elsewhere.</summary>
    public double[] NewValues()
    {
        double[] values = [.. Nodes.KnownValues(), 1, .. new double[SlotCount - Stored.FirstSlot]];
        Stored.WriteConstants(values);
        return values;
    }

    /// <summary>
    /// The slots that must be up to date for the full conditional of some slots to be evaluated, those included.
    /// </summary>
    public int[] InputsOfConditional(int[] slots)
    {
        int[] stored = Stored.Downstream(slots);
        var (read, own) = (slots.ToHashSet(), new List<int>());
        Span<int> room = stackalloc int[3];
        foreach (int slot in stored)
        {
            own.AddRange(Stored.OperandsOf(slot, room));
        }

        read.UnionWith(own);
        foreach (int factor in FactorsOf([.. slots, .. stored]).Factors)
        {
            SlotsOf(factor, own);
            read.UnionWith(own);
        }

        read.ExceptWith(stored);
        return [.. read.Where(slot => Stored.ConstantAt(slot) is null).Order()];
    }

    private void ForEachUse(Action<int, int> visit)
    {
        var slots = new List<int>();
        for (int factor = 0; factor < FactorCount; factor++)
        {
            SlotsOf(factor, slots);
            foreach (int slot in slots)
            {
                visit(slot, factor);
            }
        }
    }
}
