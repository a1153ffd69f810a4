using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <summary>
/// Finds the few states that still mix slowly because they are tied to states of other layers, and for each the line along
/// which those follow it. A sweep along these lines is cheap, and frees what would otherwise set the pace of the whole fit.
/// </summary>
internal static class Clusters
{
    private const int MostClusters = 32, MostPartners = 8;
    private const double LeastTime = 2.5, LeastCorrelation = 0.45;

    public static SweepSite[] Find(FactorGraph graph, TrackedCoordinates tracked, DrawRecord record)
    {
        var draws = new Dictionary<int, double[]>();
        for (int i = tracked.ParameterCount; i < tracked.Count; i++)
        {
            if (record.Centred(i, out _) is var series && tracked.IsTelling(i, Spans.Dot(series, series) / series.Length))
            {
                draws[tracked.Unknowns[i].Slot] = series;
            }
        }

        var slow = draws.Keys.Select(slot => new { Slot = slot, Time = DrawRecord.AutocorrelationTime(draws[slot]) })
            .Where(state => state.Time > LeastTime).OrderByDescending(state => state.Time);
        var sites = slow.Select(state => Around(graph, state.Slot, draws));
        return [.. sites.Where(site => site.Partners.Length > 0).Take(MostClusters)];
    }

    public static void Write(BinaryWriter writer, SweepSite[] sites)
    {
        writer.Write(sites.Length);
        foreach (var site in sites)
        {
            var partners = site.Partners.SelectMany(partner => new[] { partner.Slot, partner.Slope });
            writer.WriteNumbers([site.Unknown.Slot, .. partners]);
        }
    }

    public static SweepSite[] Read(BinaryReader reader, FactorGraph graph) =>
    [
        .. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadNumbers()).Select(numbers => new SweepSite(
            graph.UnknownAt((int)numbers[0])!,
            [.. numbers.Skip(1).Chunk(2).Select(pair =>
                new Partner((int)pair[0], pair[1], graph.UnknownAt((int)pair[0])!.IsInteger))])),
    ];

    /// <summary>Grows outwards through shared factors, taking each state that is well correlated with the slow one.</summary>
    private static SweepSite Around(FactorGraph graph, int slot, Dictionary<int, double[]> draws)
    {
        double[] own = draws[slot];
        double variance = Spans.Dot(own, own);
        var (partners, seen, touched) = (new List<Partner>(), new HashSet<int> { slot }, new List<int>());
        for (int next = -1; next < partners.Count; next++)
        {
            foreach (int factor in graph.FactorsOf(next < 0 ? slot : partners[next].Slot))
            {
                graph.SlotsOf(factor, touched);
                foreach (int other in touched.Where(other => draws.ContainsKey(other) && seen.Add(other)))
                {
                    double shared = Spans.Dot(own, draws[other]);
                    double least = LeastCorrelation * Math.Sqrt(variance * Spans.Dot(draws[other], draws[other]));
                    if (partners.Count < MostPartners && Math.Abs(shared) > least)
                    {
                        partners.Add(new Partner(other, shared / variance, graph.UnknownAt(other)!.IsInteger));
                    }
                }
            }
        }

        return new SweepSite(graph.UnknownAt(slot)!, [.. partners]);
    }
}
