using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Counts whose weighted sum stands in some density, each pair with the least steps that keep it constant. When the data
/// pin such a sum, as in <c>N &lt;- S + G</c>, neither count can move alone.
/// </summary>
internal static class TiedCounts
{
    private const int LongestStride = 100;

    public static IEnumerable<SweepSite> Of(FactorGraph graph)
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
