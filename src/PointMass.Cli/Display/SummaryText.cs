using System.Globalization;

namespace PointMass.Cli.Display;

/// <summary>A fit's summary and verdict, for people.</summary>
internal static class SummaryText
{
    /// <summary>An array up to this long is shown whole: it is more likely a set of parameters than a series.</summary>
    private const int LongestWhole = 20;

    public static void Show(FitResult result, Run run, Terminal terminal, bool abridge = true)
    {
        terminal.Out.WriteLine(
            $"{result.Chains} {(result.Chains == 1 ? "chain" : "chains")} of {result.DrawsPerChain:N0} draws, seed {result.Seed}"
            + (result.IsComplete ? "" : $" (unfinished: the run asks for {run.Chains} of {run.Draws:N0})"));
        terminal.Out.WriteLine();
        var table = new TextTable(textColumns: 1);
        var (headings, labelsOf) = LabelColumns(result.Summaries);
        table.Add(["variable", "mean", "sd", "mcse", "2.5%", "50%", "97.5%", "R-hat", "bulk ESS", "tail ESS", .. headings]);
        List<NodeSummary[]> variables =
            [.. result.Summaries.GroupBy(node => node.Variable).Select(variable => abridge ? Unknown(variable) : [.. variable])];
        foreach (NodeSummary[] nodes in variables.Where(nodes => nodes.Length <= LongestWhole)
            .Concat(variables.Where(nodes => nodes.Length > LongestWhole)))
        {
            AddVariable(table, nodes, abridge, node => [.. Row(node), .. labelsOf(node)]);
        }

        table.WriteTo(terminal.Out);
        terminal.Out.WriteLine();
        if (result.Verdict.Trust == Trust.Good)
        {
            terminal.Out.WriteLine(Explain(result, run));
        }

        WarnIfDoubtful(result, run, terminal);
    }

    /// <summary>Shows a forecast or derived values, at the given probabilities or else at the usual three.</summary>
    public static void ShowPredicted(PredictedDraws values, double[]? probabilities, Terminal terminal, bool abridge = true)
    {
        probabilities ??= [0.025, 0.5, 0.975];
        var (headings, labelsOf) = LabelColumns(values.Summaries);
        var table = new TextTable(textColumns: 1);
        table.Add(["variable", "mean", "sd", "mcse", .. probabilities.Select(share => Format(share, "0.######%")), .. headings]);
        foreach (NodeSummary[] nodes in values.Summaries.GroupBy(node => node.Variable).Select(variable => variable.ToArray()))
        {
            AddVariable(table, nodes, abridge, node =>
            [
                .. Row(node)[..4], .. values.GetQuantiles(node.Name, probabilities).Select(at => Significant(at, DigitsOf(node))),
                .. labelsOf(node),
            ]);
        }

        table.WriteTo(terminal.Out);
        terminal.Out.WriteLine();
    }

    public static void WarnIfDoubtful(FitResult result, Run run, Terminal terminal)
    {
        if (result.Verdict.Trust != Trust.Good)
        {
            terminal.Warn(Explain(result, run), "verdict");
        }
    }

    private static void AddVariable(TextTable table, NodeSummary[] nodes, bool abridge, Func<NodeSummary, string[]> row)
    {
        bool whole = !abridge || nodes.Length <= LongestWhole;
        Array.ForEach(whole ? nodes : [nodes[0], nodes[1], nodes[nodes.Length / 2], nodes[^1]], node => table.Add(row(node)));
        if (!whole)
        {
            table.AddNote($"  ... and {nodes.Length - 4:N0} more of {nodes[0].Variable}");
        }
    }

    /// <summary>A series with missing values is monitored whole, but only those values are news.</summary>
    private static NodeSummary[] Unknown(IEnumerable<NodeSummary> variable) =>
        variable.Where(node => node.Sd != 0).ToArray() is { Length: > 0 } moving ? moving : [.. variable];

    private static string Explain(FitResult result, Run run)
    {
        Verdict verdict = result.Verdict;
        string resume = $"pointmass resume {Terminal.Quote(run.Folder)}";
        string[] next = !result.IsComplete ? [$"To finish the run, unless it is still going: {resume}"]
            : verdict.SuggestedDraws is { } draws ? [verdict.Advice, $"To extend it: {resume} --draws {draws}"]
            : verdict.Advice.Length > 0 ? [verdict.Advice]
            : [];
        return string.Join(Environment.NewLine + "  ", [verdict.Headline, .. verdict.Findings, .. next]);
    }

    // The name stays first and the figures keep their places, for programs that read these tables.
    private static (string[] Headings, Func<NodeSummary, string[]> CellsOf) LabelColumns(IReadOnlyList<NodeSummary> nodes)
    {
        bool hasTimes = nodes.Any(node => node.Time is not null), hasLabels = nodes.Any(node => node.Label is not null);
        return (Cells("time", "label"), node => Cells(node.Time ?? "", node.Label ?? ""));

        string[] Cells(string time, string label) => hasTimes ? hasLabels ? [time, label] : [time] : hasLabels ? [label] : [];
    }

    // Enough digits to show three of the standard deviation's, however high the level.
    private static int DigitsOf(NodeSummary node) =>
        (node.Sd > 0 ? Math.Abs(node.Mean) / node.Sd : 1000) is > 10 and var ratio ? Math.Min(15, 3 + (int)Math.Log10(ratio)) : 4;

    private static string[] Row(NodeSummary node)
    {
        int digits = DigitsOf(node);
        return
        [
            node.Name, Significant(node.Mean, digits), Significant(node.Sd, 3), Significant(node.Mcse, 2),
            Significant(node.Lower95, digits), Significant(node.Median, digits), Significant(node.Upper95, digits),
            Format(node.RHat, "F3"), Format(node.BulkEss, "F0"), Format(node.TailEss, "F0"),
        ];
    }

    public static string Significant(double value, int digits)
    {
        int exponent = value == 0 || !double.IsFinite(value) ? digits : (int)Math.Floor(Math.Log10(Math.Abs(value)));
        return exponent < -5 || exponent > Math.Max(8, digits)
            ? Format(value, $"0.{new string('0', digits - 1)}e0")
            : Format(value, $"F{Math.Max(0, digits - 1 - exponent)}");
    }

    public static string Format(double value, string format) =>
        double.IsNaN(value) ? "NA" : value.ToString(format, CultureInfo.InvariantCulture);
}
