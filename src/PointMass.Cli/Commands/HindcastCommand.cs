using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class HindcastCommand : AssessCommand<HindcastResult>
{
    private readonly Flag last = AssessFlags.LastFlag(), steps = AssessFlags.StepsFlag();

    public HindcastCommand(Terminal terminal)
        : base("hindcast", "Forecast a run's last observations from earlier times, and score those forecasts.", terminal, true)
    {
        Options.Insert(0, last);
        Options.Insert(1, steps);
    }

    protected override HindcastResult Assess(
        FitResult fit, ParseResult parsed, AssessmentOptions options, IProgress<FitProgress>? progress) =>
        fit.Hindcast(last.Count(parsed), steps.Count(parsed) ?? 1, options, progress, Terminal.Stop);

    protected override IReadOnlyList<string> Save(Run run, HindcastResult result) => run.Save(result);

    protected override IReadOnlyList<string> WarningsOf(HindcastResult result) => result.Warnings;

    protected override void Show(HindcastResult result, TextWriter output)
    {
        var table = new TextTable(textColumns: 1);
        table.Add("variable", "step", "forecasts", "log score", "CRPS", "in 50%", "in 95%", "MASE");
        foreach (HindcastScore score in result.Scores)
        {
            table.Add(
                score.Variable, $"{score.Step}", $"{score.Count}", SummaryText.Format(score.LogScore, "F3"),
                SummaryText.Significant(score.Crps, 4), SummaryText.Format(score.Coverage50, "0%"),
                SummaryText.Format(score.Coverage95, "0%"), SummaryText.Format(score.Mase, "F2"));
        }

        table.WriteTo(output);
        output.WriteLine("A higher log score and a lower CRPS are better. A MASE below 1 beats repeating the last observation.");
        var rhos = result.MohnsRho.ToLookup(own => double.IsNaN(own.Value));
        Array.ForEach([.. rhos[false]], own => output.WriteLine($"Mohn's rho of {own.Key} is {own.Value:F3}."));
        if (rhos[true].Any())
        {
            string names = string.Join(", ", rhos[true].Select(own => own.Key));
            output.WriteLine($"Mohn's rho of {names} is undefined: it is a relative error, and needs a positive series.");
        }
    }

    protected override void WriteJson(HindcastResult result, JsonOutput json)
    {
        json.Objects("scores", result.Scores, score =>
        {
            json.Text("variable", score.Variable);
            json.Number("step", score.Step);
            json.Number("count", score.Count);
            json.Number("log_score", score.LogScore);
            json.Number("crps", score.Crps);
            json.Number("coverage_50", score.Coverage50);
            json.Number("coverage_95", score.Coverage95);
            json.Number("mase", score.Mase);
        });
        json.Objects("mohns_rho", result.MohnsRho, own =>
        {
            json.Text("variable", own.Key);
            json.Number("rho", own.Value);
        });
    }
}
