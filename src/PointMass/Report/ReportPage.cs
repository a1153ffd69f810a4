using System.Globalization;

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
        WriteHead(page, input);
        WriteVerdict(page, input);
        WriteExhibits(Role.Series, "States", "Each state given all of the data, past and future.");
        WriteExhibits(Role.Observed, "Data and predictions",
            "The bands show where new observations would fall, given the fitted states. The states have seen these data, "
            + "so the bands cover them generously; many points outside, or runs on one side, show a poor model.");
        ParameterSection.Write(page, input, plan.Parameters, cancellation);
        WriteExhibits(Role.Array, "Other arrays", "The posterior of each element.");
        MixingSection.Write(page, input, plan.PlottedVariables);
        string model = input.ModelText.Length > LongestModel ? input.ModelText[..LongestModel] + "\n\u2026" : input.ModelText;
        return page.Add($"<h2 id=\"model\">Model</h2>\n<pre>{model}</pre>\n</main></body></html>\n").ToString();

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
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
            <title>{settings.ModelName} &ndash; PointMass</title>
            <style>{PageStyle.Rules()}</style></head>
            <body><main><h1>{settings.ModelName}</h1>
            <p class="note">{chains} of {draws.DrawsPerChain:N0} draws{thinning} after {settings.Warmup:N0} warm-up iterations
            &middot; seed {seed} &middot; PointMass {typeof(ReportPage).Assembly.GetName().Version!.ToString(3)}</p>
            """);
    }

    private static void WriteVerdict(Markup page, ReportInput input)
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

        // A name that needs quoting is left to the reader, whose shell we do not know.
        bool isPlain = input.Folder.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '_' or '-' or '/' or ':');
        string folder = isPlain ? input.Folder : "RUN";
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
        else
        {
            page.Add($"Check below that the model suits the data, and that the priors do not decide the answer.");
        }

        page.Add($"</p></section>\n");
    }
}
