using System.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>An unknown that follows another's step, times a slope; rounded, if it is a count.</summary>
internal sealed record Partner(int Slot, double Slope, bool IsInteger);

/// <summary>What one proposal of a sweep moves: an unknown, and any partners.</summary>
internal sealed record SweepSite(Unknown Unknown, params Partner[] Partners)
{
    public int[] Slots => [Unknown.Slot, .. Array.ConvertAll(Partners, partner => partner.Slot)];
}

/// <summary>Sites sorted into colours, such that no factor touches two sites of one colour. Immutable.</summary>
internal sealed class SweepPlan
{
    // A site that changes more stored operations than this, as in a long recursion, is taken to share a factor with all others.
    private const int MostOperationsToColour = 200;

    public SweepPlan(FactorGraph graph, IEnumerable<SweepSite> sites)
    {
        var colours = new List<List<SweepSite>>();
        var loners = new List<List<SweepSite>>();
        var coloursOfFactor = new ulong[graph.FactorCount];
        foreach (var site in sites)
        {
            int[]? stored = graph.Stored.Downstream(site.Slots, MostOperationsToColour);
            int[] slots = [.. site.Slots, .. stored ?? []];
            ulong taken = stored is null ? ulong.MaxValue : 0;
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
            foreach (int slot in slots)
            {
                foreach (int factor in graph.FactorsOf(slot))
                {
                    coloursOfFactor[factor] |= 1UL << colour;
                }
            }
        }

        Colours = [.. colours.Concat(loners).Select(colour => colour.ToArray())];
        Sites = [.. Colours.SelectMany(colour => colour)];
    }

    public SweepSite[][] Colours { get; }

    /// <summary>Colour after colour: the order of a sweep's step sizes.</summary>
    public SweepSite[] Sites { get; }

    /// <summary>
    /// Counts whose sum or difference stands in some density, each pair with the sign that keeps it constant. When the data
    /// pin such a sum, as in <c>N &lt;- S + G</c>, neither count can move alone.
    /// </summary>
    public static IEnumerable<SweepSite> TiedCounts(FactorGraph graph)
    {
        var seen = new HashSet<Tie>();
        foreach (var family in graph.Families)
        {
            foreach (var (first, second, sign) in TiedLeaves(family.Template))
            {
                for (int instance = 0; instance < family.Count; instance++)
                {
                    int a = family.Leaves[first].SlotAt(instance), b = family.Leaves[second].SlotAt(instance);
                    if (Math.Min(a, b) >= 0 && graph.UnknownAt(Math.Min(a, b)) is { IsInteger: true } unknown
                        && graph.UnknownAt(Math.Max(a, b)) is { IsInteger: true } partner
                        && seen.Add(new Tie(unknown.Slot, partner.Slot, sign)))
                    {
                        yield return new SweepSite(unknown, new Partner(partner.Slot, sign, IsInteger: true));
                    }
                }
            }
        }
    }

    private static HashSet<Tie> TiedLeaves(Expr template)
    {
        const int MostTerms = 6, LargestSum = 200;
        var ties = new HashSet<Tie>();
        var seen = new HashSet<Expr>();
        var open = new Stack<Expr>([Tape.Share(template)]);
        while (open.TryPop(out var part))
        {
            if (part.Op is Op.Add or Op.Subtract && part.Size < LargestSum)
            {
                var terms = new LinearForm(part).Terms
                    .Where(term => term.Part.Op == Op.Variable && Math.Abs(term.Weight) == 1).ToList();
                ties.UnionWith(
                    from a in terms
                    from b in terms
                    where a.Part.Index < b.Part.Index && terms.Count <= MostTerms
                    select new Tie(a.Part.Index, b.Part.Index, a.Weight == b.Weight ? -1 : 1));
            }

            foreach (var argument in part.Arguments.Where(seen.Add))
            {
                open.Push(argument);
            }
        }

        return ties;
    }

    private sealed record Tie(int First, int Second, int Sign);
}
