namespace PointMass.Report;

/// <summary>Draws a series of states as all the data show it, and over that as it was seen with fewer of them.</summary>
internal sealed class EarlierViewChart
{
    private readonly RowTimes rows;
    private readonly Track track;
    private readonly int first, last;

    /// <param name="rows">Where the rows lie.</param>
    /// <param name="row">Any of the series.</param>
    /// <param name="mostSteps">How many of its last steps to draw.</param>
    public EarlierViewChart(RowTimes rows, NodeSummary row, int mostSteps)
    {
        (this.rows, track) = (rows, rows.TrackOf(row)!);
        last = rows.Times[track[track.Length - 1]];
        first = last + 1 - Math.Min(track.Length, mostSteps);
    }

    /// <summary>The filtered states, with their 95% band.</summary>
    public Markup Filtered(List<NodeSummary> states, int width)
    {
        NodeSummary?[] own = ByTime(states);

        // The first bands may be as wide as a vague prior, and would flatten the rest.
        double widest = 2 * (Band.Of([.. own.Select(state => state?.Upper95 - state?.Lower95).OfType<double>()
            .Where(double.IsFinite)])?.Upper50 ?? double.PositiveInfinity);
        double[] range = [.. own.OfType<NodeSummary>().Where(state => state.Upper95 - state.Lower95 <= widest)
            .SelectMany(state => (double[])[state.Lower95, state.Mean, state.Upper95])];
        return Draw($"Filtered and smoothed {track.Title}", width, range, (chart, xs) =>
        {
            chart.Ribbon("outer scenario s0", xs, Part(own, state => state.Lower95), Part(own, state => state.Upper95));
            chart.Line("median scenario s0", xs, Part(own, state => state.Mean));
        });
    }

    /// <summary>A line of means for each origin, which ends in a dot.</summary>
    public Markup Retrospective(List<RetrospectiveState> states, int width)
    {
        double[][] lines = [.. states.GroupBy(own => own.Origin, own => own.State)
            .Select(seen => Part(ByTime(seen), state => state.Mean))];
        return Draw($"{track.Title} as seen from each origin", width, [.. lines.SelectMany(line => line)], (chart, xs) =>
        {
            foreach (double[] line in lines)
            {
                chart.Line("median thin scenario s0", xs, line);
                if (Array.FindLastIndex(line, double.IsFinite) is >= 0 and int end)
                {
                    chart.Dot("datum scenario s0", xs[end], line[end]);
                }
            }
        });
    }

    private static double[] Part(NodeSummary?[] states, Func<NodeSummary, double> pick) =>
        Array.ConvertAll(states, state => state is null ? double.NaN : pick(state));

    private NodeSummary?[] ByTime(IEnumerable<NodeSummary> states)
    {
        var byTime = new NodeSummary?[last + 1 - first];
        foreach (NodeSummary state in states.Where(state => rows.TimeOf(state) >= first))
        {
            byTime[rows.TimeOf(state) - first] = state;
        }

        return byTime;
    }

    private Markup Draw(string description, int width, double[] range, Action<Chart, double[]> overlay)
    {
        int count = last + 1 - first;
        NodeSummary?[] smoothed = [.. Enumerable.Range(track.Length - count, count).Select(at => rows.Fit.SummaryOf(track[at]))];
        double[] xs = [.. Enumerable.Range(first - 1, count).Select(step => rows.Axis.At(step))];
        double[] lows = Part(smoothed, state => state.Lower95), highs = Part(smoothed, state => state.Upper95);
        Scale x = rows.Axis.Span(first - 1, last);
        var chart = new Chart(
            width, width == Chart.FullWidth ? 250 : 190, x, new Scale().Include(lows).Include(highs).Include(range).Pad());
        chart.Ribbon("outer", xs, lows, highs);
        overlay(chart, xs);
        chart.Line("median", xs, Part(smoothed, state => state.Mean));
        string part = count < track.Length ? FormattableString.Invariant($" (the last {count:N0} of {track.Length:N0})") : "";
        return chart.ToSvg(description, rows.Axis.Title + part, rows.Axis.Ticks(x, width));
    }
}
