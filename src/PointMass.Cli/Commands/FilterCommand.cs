using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class FilterCommand(Terminal terminal) : AssessCommand<FilterResult>(
    "filter", "Check a run by its one-step residuals, and find what was known of the states at each time.", terminal, true)
{
    protected override FilterResult Assess(
        FitResult fit, ParseResult parsed, AssessmentOptions options, IProgress<FitProgress>? progress) =>
        fit.Filter(options, progress, Terminal.Stop);

    protected override IReadOnlyList<string> Save(Run run, FilterResult result) => run.Save(result);

    protected override IReadOnlyList<string> WarningsOf(FilterResult result) => result.Warnings;

    protected override void Show(FilterResult result, TextWriter output)
    {
        int count = result.Residuals.Count(residual => double.IsFinite(residual.Value));
        output.WriteLine(result.Method);
        output.WriteLine(count == 0 ? "There are no residuals to check."
            : result.Findings is [] ? $"The {count:N0} residuals show nothing wrong with the model."
            : $"The {count:N0} residuals show that the model does not suit the data:");
        Array.ForEach([.. result.Findings], finding => output.WriteLine($"  {finding}"));
    }

    protected override void WriteJson(FilterResult result, JsonOutput json)
    {
        json.Text("method", result.Method);
        json.Texts("findings", result.Findings);
    }
}
