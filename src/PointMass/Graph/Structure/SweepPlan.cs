using System.Numerics;
using PointMass.Symbolic;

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

/// <summary>Sites sorted into colours, such that no factor touches two sites of one colour. Immutable.</summary>
internal sealed class SweepPlan
{
    // A site that changes more stored operations than this, as in a long recursion, is taken to share a factor with all others.
    private const int MostOperationsToColour = 200;

    private const int LongestStride = 100;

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
    /// Counts whose weighted sum stands in some density, each pair with the least steps that keep it constant. When the data
    /// pin such a sum, as in <c>N &lt;- S + G</c>, neither count can move alone.
    /// </summary>
    public static IEnumerable<SweepSite> TiedCounts(FactorGraph graph)
    {
        var seen = new HashSet<Tie>();
        foreach (var family in graph.Families)
        {
            foreach (var (first, second) in TiedLeaves(family.Template))
            {
                for (int instance = 0; instance < family.Count; instance++)
                {
                    int a = family.Leaves[first.Leaf].SlotAt(instance), b = family.Leaves[second.Leaf].SlotAt(instance);
                    double ratio = first.WeightAt(family, instance) / second.WeightAt(family, instance);
                    double slope = a < b ? -ratio : -1 / ratio;
                    if (Math.Min(a, b) >= 0 && a != b && graph.UnknownAt(Math.Min(a, b)) is { IsInteger: true } unknown
                        && graph.UnknownAt(Math.Max(a, b)) is { IsInteger: true } partner
                        && StrideFor(slope) is { } stride && seen.Add(new Tie(unknown.Slot, partner.Slot, slope)))
                    {
                        yield return new(unknown, new Partner(partner.Slot, slope, IsInteger: true)) { Stride = stride };
                    }
                }
            }
        }
    }

    /// <summary>The least step that a slope turns into a whole number, if there is a short one.</summary>
    private static int? StrideFor(double slope)
    {
        for (int stride = 1; stride <= LongestStride && slope != 0; stride++)
        {
            if (Math.Abs((stride * slope) - Math.Round(stride * slope)) < 1e-9)
            {
                return stride;
            }
        }

        return null;
    }

    private static HashSet<(Term First, Term Second)> TiedLeaves(Expr template)
    {
        const int MostTerms = 6, LargestSum = 200;
        var ties = new HashSet<(Term, Term)>();
        var seen = new HashSet<Expr>();
        var open = new Stack<Expr>([Tape.Share(template)]);
        while (open.TryPop(out var part))
        {
            if (part.Op is Op.Add or Op.Subtract && part.Size < LargestSum)
            {
                var terms = new LinearForm(part).Terms.SelectMany(term => Term.Readings(term.Part, term.Weight)).ToList();
                ties.UnionWith(
                    from a in terms
                    from b in terms
                    where a.Leaf < b.Leaf && terms.Count(term => term.Leaf > term.Factor) <= MostTerms
                    select (a, b));
            }

            foreach (var argument in part.Arguments.Where(seen.Add))
            {
                open.Push(argument);
            }
        }

        return ties;
    }

    private sealed record Tie(int First, int Second, double Slope);

    /// <summary>A leaf in a sum, times a number and perhaps another leaf, which must then be data.</summary>
    private sealed record Term(int Leaf, double Weight, int Factor = -1)
    {
        public static Term[] Readings(Expr part, double weight) => part switch
        {
            { Op: Op.Variable } => [new(part.Index, weight)],
            { Op: Op.Multiply, Arguments: [{ Op: Op.Variable } a, { Op: Op.Variable } b] } =>
                [new(a.Index, weight, b.Index), new(b.Index, weight, a.Index)],
            _ => [],
        };

        public double WeightAt(Family family, int instance) =>
            Weight * (Factor < 0 ? 1 : family.Leaves[Factor].Constants?[instance] ?? double.NaN);
    }
}
