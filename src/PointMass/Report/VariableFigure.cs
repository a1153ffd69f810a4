using PointMass.Graph;
using PointMass.Sampling;
using PointMass.Symbolic;

namespace PointMass.Report;

/// <summary>The plots of one array, with a key and a caption that say what they turned out to show.</summary>
internal sealed class VariableFigure(ReportInput input, PosteriorSample sample, PlottedVariable plotted)
{
    private const int OverviewStretches = 450;

    private readonly int width = plotted.Tracks.Count > 2 ? Chart.HalfWidth : Chart.FullWidth;
    private readonly int height = plotted.Tracks.Count > 2 || plotted.Role == Role.Array ? 190 : 270;
    private readonly SortedSet<int> scenariosShown = [];
    private int splitSteps, observations, within50, within95;
    private bool hasData, hasForecast, hasCategories, hasBands, hasOverview;

    private bool IsObserved => plotted.Role == Role.Observed;

    public Markup ToHtml()
    {
        Dictionary<int, double> measured = plotted.Role == Role.Series ? DirectObservations() : [];
        var plots = new Markup();
        foreach (Track track in plotted.Tracks)
        {
            plots.Add($"<div>");
            if (plotted.TrackCount > 1)
            {
                plots.Add($"<h4>{track.Title}{PageStyle.Aside(track.LabelIn(input.Labels))}</h4>");
            }

            plots.Add($"{Overview(track)}{Detail(track, measured)}</div>");
        }

        return new Markup().Add($"<figure><header><h3>{plotted.Variable.Name}</h3>{Key()}</header>")
            .Add($"<div class=\"{(width == Chart.HalfWidth ? "pairs" : "single")}\">{plots}</div>")
            .Add($"<figcaption>{Caption()}</figcaption></figure>\n");
    }

    private Markup Detail(Track track, Dictionary<int, double> measured)
    {
        int count = track.Length - plotted.From;
        double[]?[] draws = new double[count][];
        double[] data = new double[count];
        var bands = new Band?[count];
        bool isWhole = true;
        for (int i = 0; i < count; i++)
        {
            int index = track[plotted.From + i];
            Node node = input.Graph.Nodes[index];
            data[i] = node.Kind == NodeKind.Observed ? node.Value : measured.GetValueOrDefault(index, double.NaN);
            hasData |= !double.IsNaN(data[i]);
            if ((draws[i] = node.Kind == NodeKind.Observed && !IsObserved ? [node.Value] : sample.Of(index)) is { } values)
            {
                bool whole = Array.TrueForAll(values, double.IsInteger);
                isWhole &= whole;
                Band? band = (node.Kind == NodeKind.Observed ? null : Band.Of(input.SummaryOf(index))) ?? Band.Of(values);
                bands[i] = band is null || IsObserved ? band : band with { Modes = DensityRegions.Find(values, band, whole) };
            }
        }

        Band?[] forecast = track.ForecastIn(input.Forecast);
        Band?[][] scenarios =
            [.. input.Scenarios.Take(PageStyle.ChainColours).Select(scenario => track.ForecastIn(scenario.Bands))];
        hasForecast |= forecast.Length > 0;
        scenariosShown.UnionWith(Enumerable.Range(0, scenarios.Length).Where(number => scenarios[number].Length > 0));
        string about = $"Probability of each value of {track.Title}";
        if (isWhole && !IsObserved && forecast.Length + scenariosShown.Count == 0
            && CategoryChart.TryDraw(draws, plotted.Time, plotted.From, about, width) is { } categories)
        {
            hasCategories = true;
            return categories;
        }

        AcceptanceCounts(bands, data);
        var chart = new TrackChart(plotted.Time, plotted.From, bands)
        {
            Data = data,
            MarksOutliers = IsObserved,
            IsUnjoined = plotted.Role == Role.Array,
            IsWhole = isWhole,
            Forecast = forecast,
            Scenarios = scenarios,
        };
        string description = IsObserved ? $"{track.Title} and its predictive band" : $"Posterior of {track.Title}";
        Markup svg = chart.ToSvg(description, width, height);
        splitSteps += chart.SplitSteps;
        return svg;
    }

    // A series that is too long to draw step by step is drawn in stretches, from the summaries, which cover every step.
    private Markup Overview(Track track)
    {
        if (plotted.From == 0 || IsObserved || input.ColumnOf(track.First) < 0)
        {
            return new Markup();
        }

        int stretch = ((track.Length - 1) / OverviewStretches) + 1;
        var bands = new Band?[((track.Length - 1) / stretch) + 1];
        for (int step = 0; step < track.Length; step++)
        {
            if (Band.Of(input.SummaryOf(track[step])) is { } band)
            {
                bands[step / stretch] = band.Join(bands[step / stretch] ?? band);
            }
        }

        hasOverview = true;
        return new TrackChart(plotted.Time, 0, bands, stretch).ToSvg($"Overview of {track.Title}", width, height);
    }

    // Data that are centred on a state itself are on its scale, and belong in its plot.
    private Dictionary<int, double> DirectObservations()
    {
        Dictionary<int, double> values = [];
        foreach (Node node in input.Graph.Nodes)
        {
            if (node is { Kind: NodeKind.Observed, Law.Name: "dnorm" or "dt" or "dlogis" or "ddexp" or "dpois" }
                && node.Arguments[0] is { Op: Op.Variable } centre && input.Graph.VariableOf(centre.Index) == plotted.Variable
                && !values.TryAdd(centre.Index, node.Value))
            {
                // With several observations at a time, one of them would mislead.
                return [];
            }
        }

        return values;
    }

    private void AcceptanceCounts(Band?[] bands, double[] data)
    {
        hasBands = true;
        for (int i = 0; i < bands.Length; i++)
        {
            if (IsObserved && bands[i] is { } band && !double.IsNaN(data[i]))
            {
                observations++;
                within50 += data[i] >= band.Lower50 && data[i] <= band.Upper50 ? 1 : 0;
                within95 += data[i] >= band.Lower95 && data[i] <= band.Upper95 ? 1 : 0;
            }
        }
    }

    private Markup Key() => PageStyle.Key(
    [
        hasBands ? new("line", "median") : null,
        hasBands ? new("inner", "50%") : null,
        hasBands ? new("outer", "95%") : null,
        splitSteps > 0 ? new("split", "separate modes") : null,
        hasForecast ? new("future", "forecast") : null,
        .. scenariosShown.Select(number => new KeyEntry($"scenario s{number}", input.Scenarios[number].Name)),
        hasData ? new("datum", "data") : null,
        within95 < observations ? new("datum outside", "outside the 95% band") : null,
    ]);

    private Markup Caption()
    {
        var caption = new Markup();
        if (plotted.TrackCount > plotted.Tracks.Count)
        {
            caption.Add($"These are the first {plotted.Tracks.Count} of {plotted.TrackCount:N0} series. ");
        }

        if (hasOverview)
        {
            caption.Add($"The upper plot has all {plotted.Length:N0} steps in stretches, with bands that take in the intervals ")
                .Add($"of every step in a stretch. The lower has the last {plotted.Length - plotted.From:N0}, one by one. ");
        }
        else if (plotted.From > 0)
        {
            caption.Add($"These are the last {plotted.Length - plotted.From:N0} of {plotted.Length:N0} steps. ");
        }

        if (scenariosShown.Count > 0)
        {
            string rest = input.Scenarios.Count > PageStyle.ChainColours ? " The other scenarios are in scenarios.csv." : "";
            caption.Add($"Each scenario has its median and its 95% band.{rest} ");
        }

        if (hasCategories)
        {
            caption.Add($"The darker a cell, the more probable that value: from white for 0 to solid for 1. ");
        }

        if (splitSteps > 0)
        {
            caption.Add($"At {splitSteps:N0} {(splitSteps == 1 ? "step" : "steps")} the draws have separate modes, ")
                .Add($"so a mean or a median would mislead. There the bars show the regions of highest density. ")
                .Add($"{(input.Verdict.Trust == Trust.Unreliable ? "Chains that have not converged can also look so. " : "")}");
        }

        if (observations > 0)
        {
            caption.Add($"Of {observations:N0} observations, {100.0 * within95 / observations:0}% lie in their 95% band ")
                .Add($"and {100.0 * within50 / observations:0}% in their 50% band.");
        }

        return caption;
    }
}
