namespace PointMass.Report;

/// <summary>The page that sets several models of the same observations side by side.</summary>
/// <param name="runs">How each fared.</param>
/// <param name="warnings">Why a score is missing or in doubt.</param>
internal sealed class ComparisonPage(IReadOnlyList<ComparedRun> runs, IReadOnlyList<string> warnings)
{
    private const double StrongEvidence = 3;

    // The spread between fewer origins than this says too little of the error to call a difference real.
    private const int FewestOrigins = 5;

    /// <param name="models">The text of each run's model.</param>
    public string Render(IEnumerable<string> models)
    {
        var page = new Markup().Add($"{PageStyle.Opening("Comparison of models")}");
        int origins = runs.Max(run => run.Hindcasts.DistinctBy(own => own.Origin).Count());
        page.Add($"<p class=\"note\">{runs.Count} runs on the same observations")
            .Add($"{(origins == 0 ? "" : $", with hindcasts from {origins} {(origins == 1 ? "origin" : "origins")}")}</p>\n")
            .Add($"<section class=\"finding {(warnings.Count == 0 ? "good" : "rough")}\"><p><b>{OnEvidence()}</b></p>")
            .Add($"<p><b>{OnHindcasts(origins)}</b></p>{PageStyle.List(warnings)}</section>\n");
        WriteTable(page);
        WriteRunningTotals(page);
        page.Add($"<h2 id=\"models\">Models</h2>\n");
        foreach (var (run, model) in runs.Zip(models))
        {
            page.Add($"<h3>{run.Folder}</h3>{ReportPage.ModelListing(model)}\n");
        }

        return page.Add($"</main></body></html>\n").ToString();
    }

    private static bool IsClear(ComparedScore score) => Math.Abs(score.Difference) > 2 * score.StandardError;

    /// <summary>By a score of which higher is better; null if fewer than two runs have it.</summary>
    private (ComparedRun Best, ComparedRun[] Others)? Rank(Func<ComparedRun, ComparedScore> scoreOf) =>
        runs.Where(run => !double.IsNaN(scoreOf(run).Value)).OrderByDescending(run => scoreOf(run).Value).ToArray()
            is [var best, _, ..] ranked ? (best, ranked[1..]) : null;

    private string OnEvidence()
    {
        if (Rank(run => run.LogEvidence) is not var (best, others))
        {
            return "Fewer than two of the runs have an evidence.";
        }

        var (next, gap) = (others[0], -others[0].LogEvidence.Difference);
        string lead = !IsClear(next.LogEvidence) || gap < 1
            ? $"The evidence does not tell {best.Folder} from {next.Folder}."
            : $"The evidence favours {best.Folder} {(gap > StrongEvidence ? "strongly" : "weakly")}: its log is "
                + $"{Scale.Format(gap, 0.1)} above that of {next.Folder}.";
        string beaten = string.Join(" and ", others.Skip(1)
            .Where(run => IsClear(run.LogEvidence) && run.LogEvidence.Difference < -StrongEvidence).Select(run => run.Folder));
        return beaten == "" ? lead : $"{lead} It is strongly against {beaten}.";
    }

    private string OnHindcasts(int origins)
    {
        if (Rank(run => run.LogScore) is not var (best, others))
        {
            return "Fewer than two of the runs have a log score.";
        }

        string lead = $"The hindcasts of {best.Folder} have the best log score";
        string close = string.Join(" and ", others.Where(run => !IsClear(run.LogScore)).Select(run => run.Folder));
        return origins < FewestOrigins ? $"{lead}, but the origins are too few to rule out chance."
            : close == "" ? $"{lead}, by more than twice the standard error."
            : $"{lead}, but its lead over {close} could be chance.";
    }

    private void WriteTable(Markup page)
    {
        page.Add($"<div class=\"table\"><table><tr><th>run<th>log evidence<th>difference<th>se<th>log score<th>difference<th>se")
            .Add($"<th>CRPS<th>difference<th>se\n");
        double crps = runs.Select(run => run.Crps.Value).Aggregate(double.MinNumber) / 1000;
        foreach (ComparedRun run in runs)
        {
            page.Add($"<tr><td>{run.Folder}");
            foreach (var (score, resolution) in (ReadOnlySpan<(ComparedScore, double)>)
                [(run.LogEvidence, 0.01), (run.LogScore, 0.001), (run.Crps, crps)])
            {
                page.Add($"<td>{Scale.Format(score.Value, resolution)}<td>");
                _ = score is { Difference: 0, StandardError: 0 }
                    ? page.Add($"<b>best</b><td>")
                    : page.Add(
                        $"{Scale.Format(score.Difference, resolution)}<td>{Scale.Format(score.StandardError, resolution)}");
            }
        }

        page.Add($"</table></div>\n<p class=\"note\">A difference in log evidence is the log of a Bayes factor, and beyond ")
            .Add($"{StrongEvidence} it is strong. It depends on the priors, and its se is the Monte Carlo error. The log score ")
            .Add($"(higher is better) and the CRPS (lower is better) are means over the hindcasts. Their se comes from the ")
            .Add($"spread between origins, and a difference under twice that could be chance.</p>\n");
    }

    private void WriteRunningTotals(Markup page)
    {
        if (Rank(run => run.LogScore) is not var (best, others))
        {
            return;
        }

        static Dictionary<int, double> TotalsOf(ComparedRun run) =>
            run.Hindcasts.GroupBy(own => own.Origin).ToDictionary(at => at.Key, at => at.Sum(own => own.LogDensity));
        var totals = others.Prepend(best).Select(TotalsOf).ToList();
        Hindcast[] origins = [.. best.Hindcasts.DistinctBy(own => own.Origin).OrderBy(own => own.Origin)
            .Where(at => totals.TrueForAll(own => double.IsFinite(own.GetValueOrDefault(at.Origin, double.NaN))))];
        if (origins.Length < 2)
        {
            return;
        }

        double[][] lines = [.. totals.Skip(1).Take(PageStyle.ChainColours).Select(own =>
        {
            double sum = 0;
            return Array.ConvertAll(origins, at => sum += own[at.Origin] - totals[0][at.Origin]);
        })];
        var time = new TimeAxis("origin", null, step => origins.ElementAtOrDefault(step) is { } at
            ? at.OriginTime ?? FormattableString.Invariant($"{at.Origin}")
            : null);
        Scale x = time.Span(0, origins.Length), y = new Scale().Include(0).Include([.. lines.SelectMany(line => line)]).Pad();
        var chart = new Chart(Chart.FullWidth, 270, x, y);
        chart.Horizontal("rule", 0);
        foreach (var (number, line) in lines.Index())
        {
            chart.Line($"median scenario s{number}", [.. line.Select((_, step) => time.At(step))], line);
        }

        page.Add($"<h2 id=\"origins\">Origin by origin</h2>\n<figure><header><h3>running log score, less that of {best.Folder}")
            .Add($"</h3>{PageStyle.Key([.. lines.Select((_, i) => new KeyEntry($"line scenario s{i}", others[i].Folder))])}")
            .Add($"</header>{chart.ToSvg("Running difference in log score", time.Title, time.Ticks(x, Chart.FullWidth))}")
            .Add($"<figcaption>A line that falls steadily is a model that forecasts worse throughout. One sharp step is a ")
            .Add($"difference that rests on one origin.</figcaption></figure>\n");
    }
}
