namespace PointMass.Numerics;

/// <summary>Orders the rows of a sparse symmetric matrix so that its factor is cheap in a <see cref="TileLayout"/>.</summary>
internal static class NarrowOrder
{
    // Rows with this many times the neighbours of the rest, as a regression coefficient has, may be better last.
    private const double Gap = 1.8;
    private const int MostGaps = 3;

    /// <summary>
    /// The best of the given order and Cuthill and McKee's, each with and without the fullest rows moved to the end.
    /// </summary>
    /// <param name="neighbours">For each row, the other columns that may not be zero.</param>
    public static int[] Of(int[][] neighbours)
    {
        int[] degrees = [.. neighbours.Select(row => row.Length).Distinct().OrderDescending()];
        var cuts = degrees.Zip(degrees.Skip(1)).Where(pair => pair.First > Gap * pair.Second + 2).Select(pair => pair.Second);
        double WorkOf(int[] order) => new TileLayout(FirstColumns(neighbours, order)).Work;
        var orders = cuts.Take(MostGaps).Prepend(int.MaxValue).SelectMany(most => Candidates(neighbours, most));
        return orders.OrderBy(WorkOf).Take(2).SelectMany(order => Regrouped(neighbours, order).Prepend(order)).MinBy(WorkOf)!;
    }

    /// <summary>For each row of the reordered matrix.</summary>
    public static int[] FirstColumns(int[][] neighbours, int[] order)
    {
        var (places, firsts) = (PlacesOf(order), new int[order.Length]);
        for (int place = 0; place < order.Length; place++)
        {
            firsts[place] = place;
            foreach (int other in neighbours[order[place]])
            {
                firsts[place] = Math.Min(firsts[place], places[other]);
            }
        }

        return firsts;
    }

    /// <summary>Where each row went.</summary>
    public static int[] PlacesOf(int[] order)
    {
        var places = new int[order.Length];
        for (int place = 0; place < order.Length; place++)
        {
            places[order[place]] = place;
        }

        return places;
    }

    /// <summary>
    /// A tile reaches as far back as its longest row. So within short stretches, the long rows (a season's, beside a trend's) are
    /// moved together.
    /// </summary>
    private static IEnumerable<int[]> Regrouped(int[][] neighbours, int[] order)
    {
        int[] firsts = FirstColumns(neighbours, order);
        IEnumerable<int> LongLast(int[] places)
        {
            int longest = places.Max(place => place - firsts[place]);
            return places.OrderBy(place => 2 * (place - firsts[place]) > longest).Select(place => order[place]);
        }

        return Enumerable.Range(2, 3)
            .Select(tiles => Enumerable.Range(0, order.Length).Chunk(tiles * Tiles.Side).SelectMany(LongLast).ToArray());
    }

    private static int[][] Candidates(int[][] neighbours, int mostNeighbours)
    {
        bool[] isTaken = Array.ConvertAll(neighbours, row => row.Length > mostNeighbours);
        var all = Enumerable.Range(0, neighbours.Length);
        int[] sparse = [.. all.Where(row => !isTaken[row])];
        int[] full = [.. all.Where(row => isTaken[row]).OrderBy(row => neighbours[row].Length)];
        var order = new List<int>();
        foreach (int start in sparse.Where(row => !isTaken[row]))
        {
            // A search ends at a far end of its part of the graph, which is the best place to start one.
            var trial = BreadthFirst(neighbours, start, isTaken);
            trial.ForEach(row => isTaken[row] = false);
            order.AddRange(Enumerable.Reverse(BreadthFirst(neighbours, trial[^1], isTaken)));
        }

        return [[.. sparse, .. full], [.. order, .. full]];
    }

    private static List<int> BreadthFirst(int[][] neighbours, int start, bool[] isTaken)
    {
        List<int> found = [start];
        var byDegree = Comparer<int>.Create((a, b) => neighbours[a].Length != neighbours[b].Length
            ? neighbours[a].Length - neighbours[b].Length
            : a - b);
        isTaken[start] = true;
        for (int next = 0; next < found.Count; next++)
        {
            int known = found.Count;
            foreach (int other in neighbours[found[next]])
            {
                if (!isTaken[other])
                {
                    isTaken[other] = true;
                    found.Add(other);
                }
            }

            found.Sort(known, found.Count - known, byDegree);
        }

        return found;
    }
}
