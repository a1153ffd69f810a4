using System.Globalization;
using PointMass.Assessment;

namespace PointMass.Report;

/// <summary>The report: one HTML page with no script and nothing to fetch, which opens with whether to trust the fit.</summary>
internal static class ReportPage
{
    private const int LongestModel = 200_000;

    public static string Render(ReportInput input, CancellationToken cancellation = default)
    {
        var plan = new ReportPlan(input);
        var sample =
            new PosteriorSample(
                input, [.. plan.PlottedVariables.SelectMany(plotted => plotted.DetailedNodes(input))], cancellation);
        var page = new Markup();
        var residuals = input.Checks is null ? null : new ResidualSection(input.Checks);
        WriteHead(page, input);
        WriteVerdict(page, input, residuals is { HasFindings: true });
        WriteExhibits(Role.Series, "States", "Each state given all of the data, past and future.");
        WriteExhibits(Role.Observed, "Data and predictions",
            "The bands show where new observations would fall, given the fitted states. The states have seen these data, "
            + "so the bands cover them generously; many points outside, or runs on one side, show a poor model.");
        if (input.Checks is { } checks)
        {
            bool hasData = plan.PlottedVariables.Concat(plan.Unmonitored).Any(plotted => plotted.Role == Role.Observed);
            WriteChecks(page, checks, hasData || checks.Residuals.Count > 0 ? residuals : null, FolderOf(input));
        }

        ParameterSection.Write(page, input, plan.Parameters, cancellation);
        WriteExhibits(Role.Array, "Other arrays", "The posterior of each element.");
        MixingSection.Write(page, input, plan.PlottedVariables);
        return page.Add($"<h2 id=\"model\">Model</h2>\n{ModelListing(input.ModelText)}\n</main></body></html>\n").ToString();

        void WriteExhibits(Role role, string heading, string note)
        {
            if (!plan.PlottedVariables.Concat(plan.Unmonitored).Concat(plan.LeftOut).Any(plotted => plotted.Role == role))
            {
                return;
            }

            page.Add($"<h2>{heading}</h2>\n<p class=\"note\">{note}</p>\n");
            foreach (PlottedVariable plotted in plan.PlottedVariables.Where(plotted => plotted.Role == role))
            {
                page.Add($"{(plotted.IsField
                    ? new FieldFigure(input, plotted).ToHtml()
                    : new VariableFigure(input, sample, plotted).ToHtml())}");
            }

            WriteAbsent(page, plan.Unmonitored, role,
                "the run did not keep all the draws that this needs. Fit again without --monitor to see more.");
            WriteAbsent(page, plan.LeftOut, role, "there is no room. See summary.csv.");
        }
    }

    public static Markup ModelListing(string text) =>
        new Markup().Add($"<pre>{(text.Length > LongestModel ? text[..LongestModel] + "\n\u2026" : text)}</pre>");

    // A name that needs quoting is left to the reader, whose shell we do not know.
    private static string FolderOf(ReportInput input) =>
        input.Folder.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '_' or '-' or '/' or ':')
            ? input.Folder
            : "RUN";

    private static void WriteChecks(Markup page, RunChecks checks, ResidualSection? residuals, string folder)
    {
        residuals?.Write(page, folder);
        if (residuals?.Rows is { } rows)
        {
            FilteredSection.Write(page, checks.Filtered, rows);
        }

        HindcastSection.Write(page, checks, folder);
        if (checks.Evidence is { } evidence)
        {
            page.Add($"<h2 id=\"evidence\">Evidence</h2>\n<p>The log evidence is {Scale.Format(evidence.LogEvidence, 0.01)}, ")
                .Add($"with a standard error of {evidence.StandardError:0.00}. It means something only beside that of another ")
                .Add($"model of the same observations.</p>{PageStyle.List(EvidenceDoubts.Warnings(checks.Fit.Value))}\n");
        }
    }

    private static void WriteAbsent(Markup page, List<PlottedVariable> absent, Role role, string reason)
    {
        string names = string.Join(", ", absent.Where(plotted => plotted.Role == role).Select(plotted => plotted.Variable.Name));
        if (names != "")
        {
            page.Add($"<p>No plot of {names}: {reason}</p>\n");
        }
    }

    private static void WriteHead(Markup page, ReportInput input)
    {
        var (settings, draws) = (input.Settings, input.Draws);
        string chains = draws.Chains == 1 ? "1 chain" : $"{draws.Chains} chains";
        string thinning = settings.Thin > 1 ? $", thinned by {settings.Thin}," : "";
        string seed = settings.Seed.ToString(CultureInfo.InvariantCulture);
        page.Add($"""
            {PageStyle.Opening(settings.ModelName)}
            <p class="note">{chains} of {draws.DrawsPerChain:N0} draws{thinning} after {settings.Warmup:N0} warm-up iterations
            &middot; seed {seed} &middot; PointMass {typeof(ReportPage).Assembly.GetName().Version!.ToString(3)}</p>
            """);
    }

    private static void WriteVerdict(Markup page, ReportInput input, bool failsChecks)
    {
        Verdict verdict = input.Verdict;
        bool isUnfinished = input.Draws.Chains < input.Settings.Chains || input.Draws.DrawsPerChain < input.Settings.Draws;
        string style = verdict.Trust switch { Trust.Good => "good", Trust.Rough => "rough", _ => "unreliable" };
        page.Add($"<section class=\"verdict {style}\"><h2>{verdict.Headline}</h2><ul>");
        if (isUnfinished)
        {
            page.Add($"<li>The run is unfinished: it is to have {input.Settings.Chains} \u00D7 {input.Settings.Draws:N0} draws.");
        }

        foreach (string finding in verdict.Findings)
        {
            page.Add($"<li>{finding}");
        }

        string folder = FolderOf(input);
        page.Add($"</ul><p><b>Next:</b> ");
        if (isUnfinished)
        {
            page.Add($"Wait for the run or, if it has stopped, finish it: <code>pointmass resume {folder}</code>");
        }
        else if (verdict.SuggestedDraws is { } draws)
        {
            page.Add($"{verdict.Advice} <code>pointmass resume {folder} --draws {draws}</code>");
        }
        else if (verdict.Advice != "")
        {
            page.Add($"{verdict.Advice}");
        }
        else if (failsChecks)
        {
            page.Add($"Improve the model: <a href=\"#residuals\">its residuals</a> show that it does not suit the data.");
        }
        else if (input.Settings.LeftOut is not null)
        {
            page.Add($"These draws are from the priors alone. Check below that they allow what you believe, and little else.");
        }
        else
        {
            page.Add($"Check below that the model suits the data, and that the priors do not decide the answer.");
        }

        page.Add($"</p></section>\n");
    }
}
