using System.Text;
using System.Text.Json;

namespace PointMass.Cli.Display;

/// <summary>A fit's summary and verdict, for programs. The variables' keys are the columns of <c>summary.csv</c>.</summary>
internal static class SummaryJson
{
    public static void Write(FitResult result, TextWriter output)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteBoolean("complete", result.IsComplete);
            json.WriteNumber("chains", result.Chains);
            json.WriteNumber("draws_per_chain", result.DrawsPerChain);
            json.WriteNumber("seed", result.Seed);
            WriteVerdict(json, result.Verdict);
            json.WriteStartArray("variables");
            foreach (NodeSummary node in result.Summaries)
            {
                WriteNode(json, node);
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        output.WriteLine(Encoding.UTF8.GetString(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
    }

    private static void WriteVerdict(Utf8JsonWriter json, Verdict verdict)
    {
        json.WriteStartObject("verdict");
        json.WriteString("trust", verdict.Trust.ToString().ToLowerInvariant());
        json.WriteString("headline", verdict.Headline);
        json.WriteStartArray("findings");
        Array.ForEach([.. verdict.Findings], json.WriteStringValue);
        json.WriteEndArray();
        json.WriteString("advice", verdict.Advice);
        WriteFinite(json, "suggested_draws", verdict.SuggestedDraws ?? double.NaN);
        json.WriteEndObject();
    }

    private static void WriteNode(Utf8JsonWriter json, NodeSummary node)
    {
        json.WriteStartObject();
        json.WriteString("variable", node.Name);
        WriteFinite(json, "mean", node.Mean);
        WriteFinite(json, "sd", node.Sd);
        WriteFinite(json, "mcse", node.Mcse);
        WriteFinite(json, "q2.5", node.Lower95);
        WriteFinite(json, "q25", node.Lower50);
        WriteFinite(json, "q50", node.Median);
        WriteFinite(json, "q75", node.Upper50);
        WriteFinite(json, "q97.5", node.Upper95);
        WriteFinite(json, "rhat", node.RHat);
        WriteFinite(json, "ess_bulk", node.BulkEss);
        WriteFinite(json, "ess_tail", node.TailEss);
        if (node.Time is not null)
        {
            json.WriteString("time", node.Time);
        }

        if (node.Label is not null)
        {
            json.WriteString("label", node.Label);
        }

        json.WriteEndObject();
    }

    private static void WriteFinite(Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(double.IsFinite(value) ? FormattableString.Invariant($"{value}") : "null", skipInputValidation: true);
    }
}
