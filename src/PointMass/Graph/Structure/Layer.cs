namespace PointMass.Graph;

/// <summary>
/// States that form Markov chains when everything else is held still: no factor touches more than two of them, and then
/// only a site and the one before it. The sequences lie end to end.
/// </summary>
/// <param name="Slots">The slot at each site.</param>
/// <param name="IsLinked">Whether a site continues the sequence of the site before it.</param>
internal sealed record Layer(int[] Slots, bool[] IsLinked)
{
    public int Length => Slots.Length;

    /// <summary>
    /// Covers the slots with layers, or returns none if that takes more than <paramref name="most"/>. A first-order series
    /// is one layer, a lag of k gives k sequences in it, and a panel one sequence a row. Under longer dependence a layer leaves
    /// out the times that would make a factor touch three sites, and a later layer takes those.
    /// </summary>
    /// <param name="graph">The factors.</param>
    /// <param name="slots">In the order of time, within each row of a panel.</param>
    /// <param name="most">The most layers that are worth having.</param>
    public static List<Layer> Cover(FactorGraph graph, int[] slots, int most)
    {
        var layers = new List<Layer>();
        for (var left = slots; left.Length > 0;)
        {
            if (layers.Count == most)
            {
                return [];
            }

            layers.Add(TakeGreedily(graph, left, out left));
        }

        return layers;
    }

    /// <summary>The same sequences, cut to the sites that pass <paramref name="keep"/>.</summary>
    public Layer Where(Func<int, bool> keep)
    {
        int[] kept = [.. Enumerable.Range(0, Length).Where(keep)];
        return new Layer(
            Array.ConvertAll(kept, site => Slots[site]),
            [.. kept.Select((site, i) => i > 0 && kept[i - 1] == site - 1 && IsLinked[site])]);
    }

    /// <summary>The number of each site's sequence, from 0.</summary>
    public int[] SequenceOfSite()
    {
        var sequences = new int[Length];
        for (int site = 1; site < Length; site++)
        {
            sequences[site] = sequences[site - 1] + (IsLinked[site] ? 0 : 1);
        }

        return sequences;
    }

    private static Layer TakeGreedily(FactorGraph graph, int[] candidates, out int[] refused)
    {
        const int None = -1;
        var successors = new Dictionary<int, int>(candidates.Length);
        var (heads, left, touched) = (new List<int>(), new List<int>(), new List<int>());
        foreach (int slot in candidates)
        {
            if (!TryFindPredecessor(slot, out int predecessor))
            {
                left.Add(slot);
                continue;
            }

            successors[slot] = None;
            if (predecessor == None)
            {
                heads.Add(slot);
            }
            else
            {
                successors[predecessor] = slot;
            }
        }

        refused = [.. left];
        var layer = new Layer(new int[successors.Count], new bool[successors.Count]);
        int site = 0;
        foreach (int head in heads)
        {
            for (int slot = head; slot != None; slot = successors[slot], site++)
            {
                (layer.Slots[site], layer.IsLinked[site]) = (slot, slot != head);
            }
        }

        return layer;

        // A slot can join if all its factors together touch at most one site, and that site ends its sequence.
        bool TryFindPredecessor(int slot, out int predecessor)
        {
            predecessor = None;
            foreach (int factor in graph.FactorsOf(slot))
            {
                graph.SlotsOf(factor, touched);
                foreach (int other in touched)
                {
                    if (other != predecessor && successors.TryGetValue(other, out int successor))
                    {
                        if (predecessor != None || successor != None)
                        {
                            return false;
                        }

                        predecessor = other;
                    }
                }
            }

            return true;
        }
    }
}
