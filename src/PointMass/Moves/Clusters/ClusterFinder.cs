using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Finds the few states that still mix slowly because they are tied to states of other layers, and for each the line along
/// which those follow it. A sweep along these lines is cheap, and frees what would otherwise set the pace of the whole fit.
/// </summary>
internal static class ClusterFinder
{
    private const int MostClusters = 32, MostPartners = 8;
    private const double LeastTime = 2.5, LeastCorrelation = 0.45;

    public static SweepSite[] Find(FactorGraph graph, DrawRecord record)
    {
        var tracked = record.Tracked;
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
