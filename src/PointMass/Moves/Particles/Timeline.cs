using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>A factor, and those of its slots that particles carry.</summary>
/// <param name="Factor">Its number.</param>
/// <param name="Slots">The carried slots.</param>
/// <param name="Weighs">False for the density of a carried state: drawing from it takes the place of a weight.</param>
internal sealed record Link(int Factor, int[] Slots, bool Weighs);

/// <summary>
/// Slots that one particle filter moves, and the time at which each is drawn. Time is read from the dependences alone, so
/// lags, gaps and coupled series need no cases of their own: a slot is drawn when the first weight needs it.
/// </summary>
/// <param name="Times">The recipes of each time, each after its parents.</param>
/// <param name="Links">Every factor of those slots.</param>
internal sealed record Timeline(Recipe[][] Times, Link[] Links)
{
    /// <summary>Splits the slots into sets that share no factor, such as the sites of a panel, and orders each in time.</summary>
    public static Timeline[] Split(FactorGraph graph, Recipe[] recipes)
    {
        var links = LinksOf(graph, recipes);
        int[] due = DueTimes(graph, recipes, links), leaders = [.. Enumerable.Range(0, graph.SlotCount)];
        Array.ForEach(links, link => Join(link.Slots[0], link.Slots));
        Array.ForEach(recipes, recipe => Join(recipe.Slot, recipe.Parents));
        var linksBySet = links.ToLookup(link => LeaderOf(link.Slots[0]));
        return [.. recipes.GroupBy(recipe => LeaderOf(recipe.Slot)).Select(set => new Timeline(
            [.. set.GroupBy(recipe => due[recipe.Slot]).OrderBy(time => time.Key).Select(time => time.ToArray())],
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

    private static Link[] LinksOf(FactorGraph graph, Recipe[] recipes)
    {
        HashSet<int> carried = [.. recipes.Select(recipe => recipe.Slot)];
        HashSet<int> drawn =
            [.. recipes.Where(recipe => recipe.Law is not null).Select(recipe => graph.UnknownAt(recipe.Slot)!.Node)];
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
    private static int[] DueTimes(FactorGraph graph, Recipe[] recipes, Link[] links)
    {
        var (depths, due) = (new int[graph.SlotCount], new int[graph.SlotCount]);
        Array.Fill(due, int.MaxValue);
        foreach (var recipe in recipes)
        {
            depths[recipe.Slot] = recipe.Parents.Aggregate(0, (depth, parent) => Math.Max(depth, depths[parent] + 1));
        }

        foreach (var link in links.Where(link => link.Weighs))
        {
            Hasten(link.Slots, link.Slots.Max(slot => depths[slot]));
        }

        for (int i = recipes.Length - 1; i >= 0; i--)
        {
            Hasten(recipes[i].Parents, due[recipes[i].Slot]);
        }

        return due;

        void Hasten(int[] slots, int time) => Array.ForEach(slots, slot => due[slot] = Math.Min(due[slot], time));
    }
}
