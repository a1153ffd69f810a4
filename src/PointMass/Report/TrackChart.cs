namespace PointMass.Report;

/// <summary>Draws bands and data along time.</summary>
/// <param name="time">Where the steps lie.</param>
/// <param name="from">The step of the first band.</param>
/// <param name="bands">A band for each stretch of steps; null where there is none.</param>
/// <param name="stretch">How many steps a band stands for.</param>
internal sealed class TrackChart(TimeAxis time, int from, Band?[] bands, int stretch = 1)
{
    /// <summary>An observation for each band, NaN where there is none; or null.</summary>
    public double[]? Data { get; init; }

    /// <summary>
    /// Whether the bands are predictions of <see cref="Data"/>, so that a point outside its band is worth marking.
    /// </summary>
    public bool MarksOutliers { get; init; }

    /// <summary>Whether to draw each band by itself, because neighbours have nothing to do with each other.</summary>
    public bool IsUnjoined { get; init; }

    public bool IsWhole { get; init; }

    /// <summary>The bands of the steps that follow.</summary>
    public Band?[] Forecast { get; init; } = [];

    /// <summary>The same for each scenario. They overlap, so only their medians and outer bands are drawn.</summary>
    public Band?[][] Scenarios { get; init; } = [];

    /// <summary>How many steps <see cref="ToSvg"/> drew with separate modes.</summary>
    public int SplitSteps { get; private set; }

    public Markup ToSvg(string description, int width, int height)
    {
        int end = from + (bands.Length * stretch);
        int ahead = Scenarios.Append(Forecast).Max(forecast => forecast.Length);
        Scale x = time.Span(from, end + ahead), y = VerticalScale();
        var chart = new Chart(width, height, x, y);

        // Modes that lie within a few pixels cannot be told apart, and would only break the line.
        Band?[] shown = Array.ConvertAll(bands, band =>
            band is not null && y.Share(band.Upper95) - y.Share(band.Lower95) < 0.03 ? band with { Modes = null } : band);
        SplitSteps = shown.Count(band => band?.Modes is not null);
        DrawBands(chart, "", from, shown, IsUnjoined || SplitSteps * 10 > bands.Length || (!y.IsLogarithmic && Zigzags(y)));
        if (ahead > 0)
        {
            DrawBands(chart, " future", end, Forecast, IsUnjoined);
            for (int number = 0; number < Scenarios.Length; number++)
            {
                DrawScenario(chart, $" scenario s{number}", end, [.. Scenarios[number].OfType<Band>()]);
            }

            chart.Vertical("rule", time.At(end - 0.5));
        }

        string size = bands.Length * 3 > width ? " small" : "";
        for (int i = 0; i < Data?.Length; i++)
        {
            if (double.IsFinite(Data[i]))
            {
                bool isOutside = MarksOutliers && (Data[i] < bands[i]?.Lower95 || Data[i] > bands[i]?.Upper95);
                chart.Dot((isOutside ? "datum outside" : "datum") + size, time.At(from + i), Data[i]);
            }
        }

        return chart.ToSvg(description, time.Title, time.Ticks(x, width));
    }

    private Scale VerticalScale()
    {
        var range = new Scale().Include(Data);
        List<double> medians = [];
        foreach (Band band in bands.Concat(Forecast).Concat(Scenarios.SelectMany(scenario => scenario)).OfType<Band>())
        {
            range.Include(band.Lower95, band.Upper95);
            range.Include(band.Modes is { } modes ? [modes.Outer[0].Low, modes.Outer[^1].High] : []);
            medians.Add(band.Median);
        }

        // On a linear axis, a few outbreaks would flatten all other counts.
        bool isLogarithmic = IsWhole && range.Low > -1 && Band.Of([.. medians]) is { } usual
            && range.High > 1000 && range.High > 50 * (1 + usual.Median) && range.High > 100 * (1 + range.Low);
        return new Scale { IsWhole = IsWhole, IsLogarithmic = isLogarithmic }.Include(range.Low, range.High).Pad();
    }

    // Joined up, bands that leap clear of each other and straight back hide behind their own median.
    private bool Zigzags(Scale y)
    {
        double leaps = 0, turns = 0, widths = 0;
        for (int i = 2; i < bands.Length; i++)
        {
            if (bands[i - 2] is { } first && bands[i - 1] is { } second && bands[i] is { } third)
            {
                leaps += Math.Abs(third.Median - second.Median);
                turns += Math.Abs(third.Median - (2 * second.Median) + first.Median);
                widths += third.Upper95 - third.Lower95;
            }
        }

        bool areVisible = widths > 0.03 * bands.Length * (y.High - y.Low);
        return areVisible && bands.Length is > 60 and <= 400 && leaps > widths / 2 && turns > 1.2 * leaps;
    }

    private void DrawBands(Chart chart, string kind, int first, Band?[] shown, bool asBars)
    {
        double[] xs = new double[shown.Length];
        var joined = new Band?[shown.Length];
        for (int i = 0; i < shown.Length; i++)
        {
            xs[i] = time.At(first + (i * stretch) + ((stretch - 1) / 2.0));

            // A ribbon needs two ends, and must not bridge the gap between modes.
            joined[i] = !asBars && IsPlain(i) && (IsPlain(i - 1) || IsPlain(i + 1)) ? shown[i] : null;
        }

        chart.Ribbon("outer" + kind, xs, Part(band => band.Lower95), Part(band => band.Upper95));
        chart.Ribbon("inner" + kind, xs, Part(band => band.Lower50), Part(band => band.Upper50));
        chart.Line("median" + kind + (shown.Length > 400 ? " thin" : ""), xs, Part(band => band.Median));
        for (int i = 0; i < shown.Length; i++)
        {
            if (joined[i] is null && shown[i] is { } band)
            {
                DrawBar(chart, kind, first + (i * stretch), band, shown.Length < 60 ? 0.25 : 0.42);
            }
        }

        bool IsPlain(int i) => i >= 0 && i < shown.Length && shown[i] is { Modes: null };

        double[] Part(Func<Band, double> pick) => Array.ConvertAll(joined, band => band is null ? double.NaN : pick(band));
    }

    private void DrawScenario(Chart chart, string kind, int first, Band[] steps)
    {
        // One step has no second end for a ribbon, so it is given a width.
        double[] xs = steps.Length == 1
            ? [time.At(first - 0.25), time.At(first + 0.25)]
            : [.. steps.Select((_, step) => time.At(first + step))];
        chart.Ribbon("outer" + kind, xs, Part(band => band.Lower95), Part(band => band.Upper95));
        chart.Line("median" + kind, xs, Part(band => band.Median));

        double[] Part(Func<Band, double> pick) => [.. xs.Select((_, step) => pick(steps[Math.Min(step, steps.Length - 1)]))];
    }

    private void DrawBar(Chart chart, string kind, int step, Band band, double halfWidth)
    {
        double left = time.At(step - halfWidth), right = time.At(step + stretch - 1 + halfWidth);
        kind = band.Modes is null ? kind : " split";
        foreach (Interval piece in band.Modes?.Outer ?? [new(band.Lower95, band.Upper95)])
        {
            chart.Box("outer bar" + kind, left, right, piece.Low, piece.High);
        }

        foreach (Interval piece in band.Modes?.Inner ?? [new(band.Lower50, band.Upper50)])
        {
            chart.Box("inner bar" + kind, left, right, piece.Low, piece.High);
        }

        if (band.Modes is null)
        {
            chart.Line("median thin" + kind, [left, right], [band.Median, band.Median]);
        }
    }
}
