namespace PointMass.Report;

/// <summary>Many series side by side, as heat maps of place by time: their medians, and the widths of their intervals.</summary>
internal sealed class FieldFigure(ReportInput input, PlottedVariable plotted)
{
    // A larger field is averaged in blocks.
    private const int MostRows = 100, MostColumns = 200, MostLabels = 30, LongestLabel = 16;

    // On each side of the centre.
    private const int Shades = 8;

    private readonly Track[] tracks = [.. Track.Along(plotted.Variable, plotted.Axis)];

    /// <summary>The style rules of the shades.</summary>
    public static Markup Styles()
    {
        var rules = new Markup();
        for (int shade = 1; shade <= Shades; shade++)
        {
            rules.Add($".above{shade}{{fill:var(--warn);background:var(--warn);opacity:{(double)shade / Shades:0.00}}}")
                .Add($".below{shade}{{fill:var(--dark);background:var(--dark);opacity:{(double)shade / Shades:0.00}}}");
        }

        return rules;
    }

    public Markup ToHtml()
    {
        Band?[][] bands = Array.ConvertAll(tracks, track =>
            Enumerable.Range(0, track.Length).Select(step => Band.Of(input.SummaryOf(track[step])))
                .Concat(track.ForecastIn(input.Forecast)).ToArray());
        int steps = bands.Max(row => row.Length);
        var figure = new Markup().Add($"<figure><header><h3>{plotted.Variable.Name}</h3></header>")
            .Add($"{Map(bands, steps, "Median", band => band.Median, isCentred: true)}")
            .Add($"{Map(bands, steps, "Width of the 95% interval", band => band.Upper95 - band.Lower95, isCentred: false)}")
            .Add($"<figcaption>Each row is one of {tracks.Length:N0} series, from the top down. ");
        if (tracks.Length > MostRows || steps > MostColumns)
        {
            figure.Add($"Neighbouring cells are averaged. ");
        }

        return figure.Add(
            $"{(steps > plotted.Length ? "The forecast is right of the dashed line." : "")}</figcaption></figure>\n");
    }

    private static string StyleOf(int shade) => shade > 0 ? $"above{shade}" : $"below{-shade}";

    /// <summary>White is the mean of all cells if the map is centred, and otherwise zero.</summary>
    private Markup Map(Band?[][] bands, int steps, string title, Func<Band, double> valueOf, bool isCentred)
    {
        var cells = (
            from rows in Enumerable.Range(0, tracks.Length).Chunk(((tracks.Length - 1) / MostRows) + 1)
            from columns in Enumerable.Range(0, steps).Chunk(((steps - 1) / MostColumns) + 1)
            let values = rows.SelectMany(_ => columns, (row, step) => bands[row].ElementAtOrDefault(step)).OfType<Band>()
                .Select(valueOf).Where(double.IsFinite).ToArray()
            where values.Length > 0
            select (Rows: rows, Columns: columns, Value: values.Average())).ToList();
        double centre = isCentred && cells.Count > 0 ? cells.Average(cell => cell.Value) : 0;
        double unit = cells.Select(cell => Math.Abs(cell.Value - centre)).DefaultIfEmpty().Max() / Shades;

        Tick[] labels = [.. tracks.Index().Where(row => row.Index % (((tracks.Length - 1) / MostLabels) + 1) == 0)
            .Select(row => new Tick(-row.Index, LabelOf(row.Item)))];
        var (time, x, y) = (plotted.Time, plotted.Time.Span(0, steps), new Scale().Include(0.5 - tracks.Length, 0.5));
        var chart = new Chart(Chart.FullWidth, 46 + (14 * labels.Length), x, y, 20 + (7 * labels.Max(tick => tick.Label.Length)));
        foreach (var (rows, columns, value) in cells)
        {
            if (unit > 0 && (int)Math.Round((value - centre) / unit) is not 0 and int shade)
            {
                double from = time.At(columns[0] - 0.5), to = time.At(columns[^1] + 0.5);
                chart.Box(StyleOf(isCentred ? shade : -shade), from, to, -0.5 - rows[^1], 0.5 - rows[0]);
            }
        }

        if (steps > plotted.Length)
        {
            chart.Vertical("rule", time.At(plotted.Length - 0.5));
        }

        int[] shown = unit == 0 ? [0] : isCentred ? [-Shades, -Shades / 2, 0, Shades / 2, Shades] : [0, Shades / 2, Shades];
        KeyEntry[] key = Array.ConvertAll(shown, shade => new KeyEntry(
            shade == 0
                ? "blank"
                : StyleOf(isCentred ? shade : -shade), Scale.Format(centre + (shade * unit), unit > 0 ? unit : 0.01)));
        string description = $"{title} of {plotted.Variable.Name}";
        return new Markup().Add($"<header><h4>{title}</h4>{PageStyle.Key(key)}</header>")
            .Add($"{chart.ToSvg(description, time.Title, time.Ticks(x, Chart.FullWidth), rowLabels: labels)}");
    }

    private string LabelOf(Track track) => track.LabelIn(input.Labels) is { Length: > 0 } label
        ? label.Length > LongestLabel ? label[..LongestLabel] + "\u2026" : label
        : track.Title;
}
