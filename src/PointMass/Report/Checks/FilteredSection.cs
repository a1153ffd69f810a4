namespace PointMass.Report;

/// <summary>What was known of the states at each time, beside what all the data show.</summary>
internal static class FilteredSection
{
    private const int MostSteps = 400;

    public static void Write(Markup page, IEnumerable<NodeSummary> filtered, RowTimes rows)
    {
        List<NodeSummary> states = [.. filtered.Where(state =>
            !double.IsNaN(state.Mean) && rows.TimeOf(state) != Graph.NodeTimes.None && rows.TrackOf(state) is not null)];
        if (states is [])
        {
            return;
        }

        page.Add($"<h2 id=\"filtered\">Filtered states</h2>\n<p class=\"note\">A filtered state has seen the data up to its own ")
            .Add($"time, and a smoothed one all of them. Where the two part, later data changed the picture. ")
            .Add($"The lines are means, with 95% bands. A state that the fit did not keep is shown only as filtered.</p>\n");
        new SeriesFigure(rows, "filtered.csv", PageStyle.Key(new("line", "smoothed"), new("line scenario s0", "filtered"))).Write(
            page, states.OrderBy(state => rows.Fit.SummaryOf(rows.NodeOf(state)) is null), state => state,
            (series, width) => new EarlierViewChart(rows, series[0], MostSteps).Filtered(series, width));
    }
}
