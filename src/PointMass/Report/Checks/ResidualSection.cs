using PointMass.Assessment;

namespace PointMass.Report;

/// <summary>The residuals: what they show, and for each observed variable three plots.</summary>
internal sealed class ResidualSection
{
    private const int MostVariables = 8;

    private readonly RunChecks checks;
    private readonly List<TimedResidual> residuals;
    private readonly List<Finding> findings;

    public ResidualSection(RunChecks checks)
    {
        this.checks = checks;
        if (checks.Residuals.Count > 0)
        {
            Rows = RowTimes.Find(
                checks.Fit.Value, checks.Residuals.Select(own => own.Forecast).Concat(checks.Filtered), AreInOrder);
        }

        residuals = Rows is null ? [] : TimedResidual.All(Rows.Fit.Graph, Rows.Times, checks.Residuals);
        findings = ResidualChecks.Of(residuals);
    }

    /// <summary>The times along which the fit was filtered; null if it was not.</summary>
    public RowTimes? Rows { get; }

    public bool HasFindings => findings.Count > 0;

    public void Write(Markup page, string folder)
    {
        page.Add($"<h2 id=\"residuals\">Residuals</h2>\n");
        if (checks.Residuals.Count == 0)
        {
            page.Add($"<p>To check the model against forecasts that have not seen the data, and to add those checks here: ")
                .Add($"<code>pointmass filter {folder}</code></p>\n");
            return;
        }

        if (residuals.Count == 0)
        {
            page.Add($"<p>No row of residuals.csv has both a residual and a time in this model, so there is nothing to check. ")
                .Add($"<code>pointmass filter {folder}</code> makes it again, and says why if it cannot.</p>\n");
            return;
        }

        WriteMethod(page, folder);
        WriteFindings(page);
        var variables = residuals.GroupBy(own => own.Residual.Forecast.Variable).ToList();
        foreach (var variable in variables.Take(MostVariables))
        {
            page.Add($"{new ResidualFigure(variable.Key, [.. variable], Rows!.Axis).ToHtml()}");
        }

        SeriesFigure.WriteRest(page, variables.Skip(MostVariables).Select(variable => variable.Key), "residuals.csv");
    }

    // A filter takes the observations in the order of their times.
    private bool AreInOrder(RowTimes rows)
    {
        int[] times = [.. checks.Residuals.Select(own => rows.TimeOf(own.Forecast))];
        return times[0] != Graph.NodeTimes.None && times.Order().SequenceEqual(times);
    }

    private void WriteMethod(Markup page, string folder)
    {
        bool isOfOneDraw = checks.Residuals.All(own => double.IsNaN(own.Forecast.Mean) && double.IsNaN(own.LogDensity));
        page.Add($"<p class=\"note\">").Add($"{(isOfOneDraw
            ? "The model has no usable filter, so each observation is held against one joint draw of all the unknowns. "
                + "Such residuals see less than those of forecasts would."
            : "Each observation is held against its forecast from all earlier ones.")}")
            .Add($" Under a right model the residuals are independent and standard normal.");
        if (checks.IsQuick)
        {
            page.Add($" This is a quick check, at a few draws of the parameters. For the full one, its tables and the filtered ")
                .Add($"states: <code>pointmass filter {folder}</code>");
        }

        page.Add($"</p>\n");
    }

    private void WriteFindings(Markup page)
    {
        string count = FormattableString.Invariant($"The {residuals.Count:N0} residuals show");
        List<NodeSummary> missing = [.. checks.Residuals.Where(own => !double.IsFinite(own.Value)).Select(own => own.Forecast)];
        string[] gaps = missing is [] ? [] : [$"There is no residual for {FilterWords.Some(missing)}. Either the filter "
            + "was too noisy there, as it often is at an outlier, or the law has no distribution function."];
        page.Add($"<section class=\"finding {(HasFindings || missing.Count > 0 ? "rough" : "good")}\"><p><b>")
            .Add($"{count} {(HasFindings ? "that the model does not suit the data" : "nothing wrong with the model")}.</b> ")
            .Add($"{(HasFindings
                ? "A right model has any such finding at most 1 time in 20."
                : "They were tested for outliers, bias, spread, autocorrelation and cycles, as far as their number allows.")}")
            .Add($"</p>{PageStyle.List(findings.Select(finding => finding.Sentence).Concat(gaps))}</section>\n");
    }
}
