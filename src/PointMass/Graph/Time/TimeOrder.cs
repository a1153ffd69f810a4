namespace PointMass.Graph;

/// <summary>A factor, and those of its slots that a filter carries.</summary>
/// <param name="Factor">Its number.</param>
/// <param name="Slots">The carried slots.</param>
/// <param name="Weighs">False for the density of a carried state: drawing from it takes the place of a weight.</param>
internal sealed record Link(int Factor, int[] Slots, bool Weighs);

/// <summary>
/// Slots that one pass of a filter moves, and the time at which each is drawn. Time is read from the dependences alone, so
/// lags, gaps and coupled series need no cases of their own: a slot is drawn when the first weight needs it.
/// </summary>
/// <param name="Times">The transitions of each time, each after its parents.</param>
/// <param name="Links">Every factor of those slots.</param>
internal sealed record TimeOrder(StateTransition[][] Times, Link[] Links)
{
    /// <summary>Splits the slots into sets that share no factor, such as the sites of a panel, and orders each in time.</summary>
    public static TimeOrder[] Split(FactorGraph graph, StateTransition[] transitions)
    {
        var links = LinksOf(graph, transitions);
        int[] due = DueTimes(graph, transitions, links), leaders = [.. Enumerable.Range(0, graph.SlotCount)];
        Array.ForEach(links, link => Join(link.Slots[0], link.Slots));
        Array.ForEach(transitions, transition => Join(transition.Slot, transition.Parents));
        var linksBySet = links.ToLookup(link => LeaderOf(link.Slots[0]));
        return [.. transitions.GroupBy(transition => LeaderOf(transition.Slot)).Select(set => new TimeOrder(
            [.. set.GroupBy(transition => due[transition.Slot]).OrderBy(time => time.Key).Select(time => time.ToArray())],
            [.. linksBySet[set.Key]]))];

        void Join(int slot, int[] others) => Array.ForEach(others, other => leaders[LeaderOf(other)] = LeaderOf(slot));

        int LeaderOf(int slot)
        {
            while (leaders[slot] != slot)
            {
                slot = leaders[slot] = leaders[leaders[slot]];
            }

            return slot;
        }
    }

    /// <summary>The factors that each time completes.</summary>
    public Link[][] LinksByTime()
    {
        var timeOf = Times.SelectMany((transitions, time) => transitions.Select(own => (own.Slot, time))).ToDictionary();
        var byTime = Links.ToLookup(link => link.Slots.Max(slot => timeOf[slot]));
        return [.. Times.Select((_, time) => byTime[time].ToArray())];
    }

    private static Link[] LinksOf(FactorGraph graph, StateTransition[] transitions)
    {
        HashSet<int> carried = [.. transitions.Select(transition => transition.Slot)];
        HashSet<int> drawn =
            [.. transitions.Where(transition => transition.Law is not null)
                .Select(transition => graph.UnknownAt(transition.Slot)!.Node)];
        var slots = new List<int>();
        return Array.ConvertAll(graph.FactorsOf([.. carried]).Factors, factor =>
        {
            graph.SlotsOf(factor, slots);
            return new Link(factor, [.. slots.Where(carried.Contains)], !drawn.Contains(graph.NodeOf(factor)));
        });
    }

    /// <summary>
    /// By slot. A weight falls due at the depth of its deepest slot, and a slot with the first weight below it.
    /// </summary>
    private static int[] DueTimes(FactorGraph graph, StateTransition[] transitions, Link[] links)
    {
        var (depths, due) = (new int[graph.SlotCount], new int[graph.SlotCount]);
        Array.Fill(due, int.MaxValue);
        foreach (var transition in transitions)
        {
            depths[transition.Slot] = transition.Parents.Aggregate(0, (depth, parent) => Math.Max(depth, depths[parent] + 1));
        }

        foreach (var link in links.Where(link => link.Weighs))
        {
            Hasten(link.Slots, link.Slots.Max(slot => depths[slot]));
        }

        for (int i = transitions.Length - 1; i >= 0; i--)
        {
            Hasten(transitions[i].Parents, due[transitions[i].Slot]);
        }

        return due;

        void Hasten(int[] slots, int time) => Array.ForEach(slots, slot => due[slot] = Math.Min(due[slot], time));
    }
}
