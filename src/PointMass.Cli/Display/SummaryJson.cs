namespace PointMass.Cli.Display;

/// <summary>A fit's summary and verdict, for programs. The variables' keys are the columns of <c>summary.csv</c>.</summary>
internal static class SummaryJson
{
    public static void Write(FitResult result, TextWriter output) => JsonOutput.Write(output, json =>
    {
        json.Flag("complete", result.IsComplete);
        json.Whole("chains", result.Chains);
        json.Whole("draws_per_chain", result.DrawsPerChain);
        json.Whole("seed", result.Seed);
        json.Object("verdict", () => WriteVerdict(json, result.Verdict));
        json.Objects("variables", result.Summaries, node => WriteNode(json, node));
    });

    private static void WriteVerdict(JsonOutput json, Verdict verdict)
    {
        json.Text("trust", verdict.Trust.ToString().ToLowerInvariant());
        json.Text("headline", verdict.Headline);
        json.Texts("findings", verdict.Findings);
        json.Text("advice", verdict.Advice);
        json.Number("suggested_draws", verdict.SuggestedDraws ?? double.NaN);
    }

    private static void WriteNode(JsonOutput json, NodeSummary node)
    {
        json.Text("variable", node.Name);
        json.Number("mean", node.Mean);
        json.Number("sd", node.Sd);
        json.Number("mcse", node.Mcse);
        json.Number("q2.5", node.Lower95);
        json.Number("q25", node.Lower50);
        json.Number("q50", node.Median);
        json.Number("q75", node.Upper50);
        json.Number("q97.5", node.Upper95);
        json.Number("rhat", node.RHat);
        json.Number("ess_bulk", node.BulkEss);
        json.Number("ess_tail", node.TailEss);
        json.Text("time", node.Time);
        json.Text("label", node.Label);
    }
}
