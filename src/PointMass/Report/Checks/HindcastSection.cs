using PointMass.Assessment;
using PointMass.Graph;

namespace PointMass.Report;

/// <summary>Forecasts from earlier origins beside what happened, their scores, and the states as each origin saw them.</summary>
internal sealed class HindcastSection(RunChecks checks, RowTimes rows)
{
    private const int MostTimes = 200, TimesBefore = 15, MostLines = 20;

    public static void Write(Markup page, RunChecks checks, string folder)
    {
        if (checks.Hindcasts.Count == 0)
        {
            return;
        }

        page.Add($"<h2 id=\"hindcasts\">Hindcasts</h2>\n<p class=\"note\">Each forecast was made from the data up to an earlier ")
            .Add($"time, its origin, with parameters that had seen no more. A higher log score and a lower CRPS are better. ")
            .Add($"A MASE below 1 beats repeating the last observation. ")
            .Add($"The intervals of small counts cover more than they say.</p>\n");
        WriteScores(page, checks.Hindcasts);
        var named = checks.Hindcasts.Select(own => own.Forecast).Concat(checks.Retrospective.Select(own => own.State));
        if (RowTimes.Find(checks.Fit.Value, named, Agree) is { } rows)
        {
            var section = new HindcastSection(checks, rows);
            section.WriteForecasts(page);
            section.WriteRetrospective(page);
        }
        else
        {
            page.Add($"<p>The rows of hindcast.csv do not have this model's times, so they are not plotted. ")
                .Add($"To make it again: <code>pointmass hindcast {folder}</code></p>\n");
        }

        bool Agree(RowTimes times) => checks.Hindcasts.All(own => times.TimeOf(own.Forecast) == own.Origin + own.Step);
    }

    private static void WriteScores(Markup page, IReadOnlyList<Hindcast> hindcasts)
    {
        List<HindcastScore> scores = HindcastScores.Of(hindcasts);
        page.Add($"<div class=\"{(scores.Count > 24 ? "table long" : "table")}\"><table>")
            .Add($"<tr><th>variable<th>steps ahead<th>forecasts<th>log score<th>CRPS<th>in 50%<th>in 95%<th>MASE\n");
        foreach (HindcastScore score in scores)
        {
            page.Add($"<tr><td>{score.Variable}<td>{score.Step}<td>{score.Count:N0}<td>{Scale.Format(score.LogScore, 0.001)}")
                .Add($"<td>{Scale.Format(score.Crps, 0)}<td>{score.Coverage50:0%}<td>{score.Coverage95:0%}")
                .Add($"<td>{Scale.Format(score.Mase, 0.01)}");
        }

        page.Add($"</table></div>\n");
        if (scores.Exists(score => double.IsNaN(score.LogScore)))
        {
            page.Add($"<p>A log score is missing where an observation was too far from its forecast to show its density.</p>\n");
        }

        if (hindcasts.Count(own => double.IsNaN(own.Crps)) is > 0 and int missing)
        {
            page.Add($"<p>Of the {hindcasts.Count:N0} forecasts, {missing:N0} are missing, since the fits at their origins did ")
                .Add($"not converge.</p>\n");
        }
    }

    private void WriteForecasts(Markup page)
    {
        Markup key = PageStyle.Key(
            new("inner", "50%"), new("outer", "95%"), new("datum", "data"), new("datum outside", "outside the 95% band"));
        foreach (int step in ((int[])[checks.Hindcasts.Min(own => own.Step), checks.Hindcasts.Max(own => own.Step)]).Distinct())
        {
            page.Add($"<p><b>{step} {(step == 1 ? "step" : "steps")} ahead</b></p>\n");
            new SeriesFigure(rows, "hindcast.csv", key)
                .Write(page, checks.Hindcasts.Where(own => own.Step == step), own => own.Forecast, DrawForecasts);
        }
    }

    /// <summary>Of several observations of a series at one time, the first is drawn.</summary>
    private Markup DrawForecasts(List<Hindcast> series, int width)
    {
        var (graph, times, node) = (rows.Fit.Graph, rows.Times, rows.NodeOf(series[0].Forecast));
        var past = graph.VariableOf(node).Nodes.Where(other => graph.Nodes[other].Kind == NodeKind.Observed
            && times[other] != NodeTimes.None && times.SeriesOf(other) == times.SeriesOf(node)).ToList();
        int last = series.Max(own => own.Origin + own.Step);
        int first = Math.Max(series.Min(own => own.Origin + own.Step) - TimesBefore, last + 1 - MostTimes);
        first = Math.Max(first, past.Select(other => times[other]).Append(last).Min());
        var (bands, data) = (new Band?[last + 1 - first], Enumerable.Repeat(double.NaN, last + 1 - first).ToArray());
        foreach (int other in past.Where(other => times[other] >= first && times[other] <= last).Reverse())
        {
            data[times[other] - first] = graph.Nodes[other].Value;
        }

        foreach (Hindcast own in series.Where(own => own.Origin + own.Step >= first).Reverse())
        {
            (bands[own.Origin + own.Step - first], data[own.Origin + own.Step - first]) = (Band.Of(own.Forecast), own.Observed);
        }

        var chart = new TrackChart(rows.Axis, first - 1, bands)
        {
            Data = data,
            MarksOutliers = true,
            IsUnjoined = true,
            IsWhole = graph.Nodes[node].Law is { IsDiscrete: true },
        };
        return chart.ToSvg($"Hindcasts of {series[0].Forecast.Variable}", width, width == Chart.FullWidth ? 230 : 190);
    }

    private void WriteRetrospective(Markup page)
    {
        List<RetrospectiveState> states = [.. checks.Retrospective.Where(own =>
            rows.TimeOf(own.State) != NodeTimes.None && rows.TrackOf(own.State) is not null)];
        if (states is [])
        {
            return;
        }

        int[] origins = [.. states.Select(own => own.Origin).Distinct().Order()];
        page.Add($"<h2 id=\"retrospective\">Retrospective</h2>\n<p class=\"note\">The mean of each state as it was seen from ")
            .Add($"each {(origins.Length > MostLines ? $"of the last {MostLines} origins" : "origin")}, over its mean and 95% ")
            .Add($"band from all the data. Lines that keep ending on one side show a bias in the latest estimates. Mohn's rho ")
            .Add($"is the mean relative error of those ends, with a panel's series added up.</p>\n");
        WriteRhos(page, states);
        origins = [.. origins.TakeLast(MostLines)];
        Markup key = PageStyle.Key(new("line", "all the data"), new("line scenario s0", "up to an origin"));
        new SeriesFigure(rows, "retrospective.csv", key).Write(
            page, states.Where(own => own.Origin >= origins[0]), own => own.State,
            (series, width) => new EarlierViewChart(rows, series[0].State, 40 + origins.Length).Retrospective(series, width));
    }

    private void WriteRhos(Markup page, List<RetrospectiveState> states)
    {
        var rhos = from seen in states
                   let final = rows.TimeOf(seen.State) == seen.Origin ? rows.Fit.SummaryOf(rows.NodeOf(seen.State)) : null
                   where final is not null
                   group (seen, final) by final.Variable into ends
                   let rho = HindcastScores.MohnsRho(ends)
                   select $"Mohn's rho of {ends.Key} is "
                       + (double.IsNaN(rho) ? "undefined: it needs a positive series." : $"{Scale.Format(rho, 0.001)}.");
        page.Add($"{PageStyle.List(rhos)}\n");
    }
}
