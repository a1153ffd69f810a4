using System.Numerics;

namespace PointMass.Graph;

/// <summary>An unknown that follows another's step, times a slope; rounded, if it is a count.</summary>
internal sealed record Partner(int Slot, double Slope, bool IsInteger);

/// <summary>What one proposal of a sweep moves: an unknown, and any partners.</summary>
internal sealed record SweepSite(Unknown Unknown, params Partner[] Partners)
{
    /// <summary>A count steps by multiples of this.</summary>
    public int Stride { get; init; } = 1;

    public int[] Slots => [Unknown.Slot, .. Array.ConvertAll(Partners, partner => partner.Slot)];
}

/// <summary>
/// Sites sorted into colours, such that no factor touches two sites of one colour, unless through the <see cref="Totals"/>.
/// Immutable.
/// </summary>
internal sealed class SweepPlan
{
    // A site that changes more stored operations than this, as in a long recursion, is taken to share a factor with all others.
    private const int MostOperationsToColour = 200;

    // The blocks of a colour between which parameters move.
    private const int MostBlocks = 6, FewestInBlock = 16, MostParameters = 4;

    public SweepPlan(FactorGraph graph, IEnumerable<SweepSite> sites)
        : this(Colour(graph, sites, null), null)
    {
    }

    private SweepPlan(IEnumerable<SweepSite[]> colours, SharedTotals? totals)
    {
        (Colours, Totals) = ([.. colours], totals);
        Sites = [.. Colours.SelectMany(colour => colour)];
    }

    public SweepSite[][] Colours { get; }

    /// <summary>Colour after colour: the order of a sweep's step sizes.</summary>
    public SweepSite[] Sites { get; }

    public SharedTotals? Totals { get; }

    /// <summary>
    /// A sweep of states that meet in totals. The data pin those, so the number of units can change only together with their
    /// rate. Such parameters therefore take a step after every block of states.
    /// </summary>
    /// <param name="graph">The model.</param>
    /// <param name="totals">Its totals.</param>
    /// <param name="states">Each is a site.</param>
    /// <param name="parameters">Those that are cheap to move are taken, which are those that no term depends on.</param>
    public static SweepPlan Through(FactorGraph graph, SharedTotals totals, IEnumerable<Unknown> states, Unknown[] parameters)
    {
        bool[] isInTerm = graph.Stored.Upstream(totals.Slots);
        var sites = states.Select(state => new SweepSite(state));
        if (states.Any(state => isInTerm[state.Slot] && totals.UnitOf(state.Slot) < 0))
        {
            // Such a state changes the terms of many units, so no row of the table is its own.
            return new(graph, sites);
        }

        SweepSite[][] between =
            [.. parameters.Where(own => !isInTerm[own.Slot]).Take(MostParameters).Select(own => new[] { new SweepSite(own) })];
        var colours = Colour(totals.OwnFactorsOf(graph), sites, totals);
        int BlockOf(int count) => between is [] ? count : Math.Max(FewestInBlock, 1 + ((count - 1) / MostBlocks));
        return new(colours.SelectMany(colour => colour.Chunk(BlockOf(colour.Length))).SelectMany(between.Prepend), totals);
    }

    private static IEnumerable<SweepSite[]> Colour(FactorGraph graph, IEnumerable<SweepSite> sites, SharedTotals? totals)
    {
        var colours = new List<List<SweepSite>>();
        var loners = new List<List<SweepSite>>();
        var (coloursOfFactor, coloursOfUnit) = (new ulong[graph.FactorCount], new ulong[totals?.Units ?? 0]);
        foreach (var site in sites)
        {
            int[]? stored = graph.Stored.Downstream(site.Slots, MostOperationsToColour);
            int[] slots = [.. site.Slots, .. stored ?? []];
            int? unit = totals?.UnitOf(site.Unknown.Slot);
            ulong taken = stored is null || unit < 0 ? ulong.MaxValue : unit is null ? 0 : coloursOfUnit[unit.Value];
            foreach (int slot in slots)
            {
                foreach (int factor in graph.FactorsOf(slot))
                {
                    taken |= coloursOfFactor[factor];
                }
            }

            if (taken == ulong.MaxValue)
            {
                loners.Add([site]);
                continue;
            }

            int colour = BitOperations.TrailingZeroCount(~taken);
            if (colour == colours.Count)
            {
                colours.Add([]);
            }

            colours[colour].Add(site);
            if (unit is not null)
            {
                coloursOfUnit[unit.Value] |= 1UL << colour;
            }

            foreach (int slot in slots)
            {
                foreach (int factor in graph.FactorsOf(slot))
                {
                    coloursOfFactor[factor] |= 1UL << colour;
                }
            }
        }

        return colours.Concat(loners).Select(colour => colour.ToArray());
    }
}
