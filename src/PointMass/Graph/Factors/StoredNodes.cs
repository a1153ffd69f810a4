namespace PointMass.Graph;

/// <summary>The formula of one stored node.</summary>
internal sealed record Formula(int Slot, Family Family, int Instance, int Position);

/// <summary>Deterministic nodes that have slots of their own, and so must be recomputed whenever a parent moves.</summary>
internal sealed class StoredNodes
{
    private readonly Dictionary<int, List<Formula>> childrenOf = [];

    public StoredNodes(Inliner inliner)
    {
        var sorter = new FamilySorter();
        var places = inliner.Stored.Select(node => sorter.Add(node, inliner.DefinitionOfStored(node))).ToList();
        var families = sorter.ToFamilies();
        All = [.. places.Select((place, i) => new Formula(inliner.Stored[i], families[place.Family], place.Instance, i))];
        foreach (var formula in All)
        {
            foreach (int parent in formula.Family.Leaves.Select(leaf => leaf.SlotAt(formula.Instance)).Where(slot => slot >= 0))
            {
                (childrenOf.TryGetValue(parent, out var children) ? children : childrenOf[parent] = []).Add(formula);
            }
        }
    }

    /// <summary>In the order in which to compute them.</summary>
    public Formula[] All { get; }

    public bool DependOn(int slot) => childrenOf.ContainsKey(slot);

    /// <summary>The formulas that change with any of these slots, in the order in which to compute them.</summary>
    public Formula[] Downstream(IEnumerable<int> slots)
    {
        var reached = new HashSet<Formula>();
        var open = new Stack<int>(slots.Where(DependOn));
        while (open.TryPop(out int slot))
        {
            foreach (var formula in (childrenOf.GetValueOrDefault(slot) ?? []).Where(reached.Add))
            {
                open.Push(formula.Slot);
            }
        }

        return [.. reached.OrderBy(formula => formula.Position)];
    }
}
