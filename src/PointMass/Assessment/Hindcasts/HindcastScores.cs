namespace PointMass.Assessment;

/// <summary>How good forecasts were.</summary>
internal static class HindcastScores
{
    /// <summary>For each variable and step, over the hindcasts that have a forecast.</summary>
    public static List<HindcastScore> Of(IEnumerable<Hindcast> hindcasts) =>
    [
        .. from hindcast in hindcasts
           where !double.IsNaN(hindcast.Crps)
           group hindcast by (hindcast.Forecast.Variable, hindcast.Step) into own
           orderby own.Key.Variable, own.Key.Step
           let withNaive = own.Where(one => !double.IsNaN(one.Naive))
           select new HindcastScore(own.Key.Variable, own.Key.Step, own.Count())
           {
               LogScore = own.Average(one => one.LogDensity),
               Crps = own.Average(one => one.Crps),
               Coverage50 = own.Average(one => Covers(one.Forecast.Lower50, one.Observed, one.Forecast.Upper50)),
               Coverage95 = own.Average(one => Covers(one.Forecast.Lower95, one.Observed, one.Forecast.Upper95)),
               Mase = withNaive.Sum(one => Math.Abs(one.Forecast.Median - one.Observed))
                   / withNaive.Sum(one => Math.Abs(one.Naive - one.Observed)),
           },
    ];

    /// <summary>
    /// The mean distance of a sample from an observation, less half that between two of its values. NaN if it is empty.
    /// </summary>
    public static double Crps(ReadOnlySpan<double> sorted, double observed)
    {
        double sum = 0;
        for (int i = 0; i < sorted.Length; i++)
        {
            sum += (sorted[i] - observed) * ((observed < sorted[i] ? 1 : 0) - ((i + 0.5) / sorted.Length));
        }

        return 2 * sum / sorted.Length;
    }

    /// <summary>Given each origin's last states of one variable. Those of several series are added up.</summary>
    public static double MohnsRho(IEnumerable<(RetrospectiveState Seen, NodeSummary Final)> ends)
    {
        double rho = ends.GroupBy(end => end.Seen.Origin)
            .Average(own => (own.Sum(end => end.Seen.State.Mean) / own.Sum(end => end.Final.Mean)) - 1);
        return double.IsFinite(rho) && ends.All(end => end.Final.Lower95 >= 0) ? rho : double.NaN;
    }

    private static double Covers(double low, double value, double high) => low <= value && value <= high ? 1 : 0;
}
