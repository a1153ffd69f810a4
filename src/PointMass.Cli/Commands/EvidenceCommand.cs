using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class EvidenceCommand(Terminal terminal) : AssessCommand<EvidenceResult>(
    "evidence", "Estimate the log of a run's evidence, or marginal likelihood, with its error.", terminal, false)
{
    protected override EvidenceResult Assess(
        FitResult fit, ParseResult parsed, AssessmentOptions options, IProgress<FitProgress>? progress) =>
        fit.Evidence(options, progress, Terminal.Stop);

    protected override IReadOnlyList<string> Save(Run run, EvidenceResult result) => run.Save(result);

    protected override IReadOnlyList<string> WarningsOf(EvidenceResult result) => result.Warnings;

    protected override void Show(EvidenceResult result, TextWriter output) => output.WriteLine(
        $"The log evidence is {result.LogEvidence:F2}, with a standard error of {result.StandardError:F2}. {result.Method}");

    protected override void WriteJson(EvidenceResult result, JsonOutput json)
    {
        json.Number("log_evidence", result.LogEvidence);
        json.Number("se", result.StandardError);
        json.Text("method", result.Method);
    }
}
