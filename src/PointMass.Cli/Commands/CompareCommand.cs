using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class CompareCommand : Command
{
    private readonly Terminal terminal;
    private readonly AssessFlags flags;
    private readonly Flag last = AssessFlags.LastFlag(), steps = AssessFlags.StepsFlag();
    private readonly Flag table = new("--out", "FILE", "Also write the table as CSV.");
    private readonly Flag page = new("--report", "FILE", "Where to write the page. [default: compare.html in the first run]");
    private readonly Option<bool> noReport = new("--no-report") { Description = "Do not write the page." };

    private readonly Argument<string[]> folders = new("RUN")
    {
        Description = "The folders of fits of different models to the same observations.",
        Arity = ArgumentArity.OneOrMore,
    };

    public CompareCommand(Terminal terminal)
        : base("compare", "Compare the models of several runs by their evidence and their hindcasts.")
    {
        this.terminal = terminal;
        Add(folders);
        Array.ForEach<Option>([last, steps, table, page, noReport], Add);
        flags = new AssessFlags(this, goesThroughTime: true);
        SetAction(parsed =>
        {
            string[] paths = parsed.GetRequiredValue(folders);
            if (parsed.GetValue(noReport) && page.Text(parsed) is not null)
            {
                throw new UsageException("Give --report or --no-report, not both.");
            }

            return Array.TrueForAll(paths, RunSet.Exists)
                ? CompareEach(Array.ConvertAll(paths, RunSet.Open), parsed)
                : CompareOne(paths, parsed);
        });
    }

    private static void WriteJson(Comparison comparison, JsonOutput json)
    {
        json.Objects("runs", comparison.Runs, run =>
        {
            json.Text("run", run.Folder);
            foreach (var (name, score) in (ReadOnlySpan<(string, ComparedScore)>)
                [("log_evidence", run.LogEvidence), ("log_score", run.LogScore), ("crps", run.Crps)])
            {
                json.Number(name, score.Value);
                json.Number($"{name}_difference", score.Difference);
                json.Number($"{name}_se", score.StandardError);
            }
        });
        json.Texts("warnings", comparison.Warnings);
    }

    private static string[] Cells(ComparedScore score, Func<double, string> write) =>
        score is { Difference: 0, StandardError: 0 }
            ? [write(score.Value), "best", ""]
            : [write(score.Value), write(score.Difference), write(score.StandardError)];

    private int CompareOne(string[] paths, ParseResult parsed)
    {
        Comparison comparison = Compare(paths, parsed);
        if (table.Text(parsed) is { } path)
        {
            comparison.WriteCsv(path);
        }

        string? report = parsed.GetValue(noReport) ? null : comparison.WriteReport(page.Text(parsed));
        if (flags.IsJson(parsed))
        {
            JsonOutput.Write(terminal.Out, json => WriteJson(comparison, json));
        }
        else
        {
            Show(comparison);
            Explain();
            terminal.Out.Write(report is null ? "" : $"Open {report} in a browser to see them.{Environment.NewLine}");
        }

        return Tool.Success;
    }

    /// <summary>Each group of the first set against the groups of its name in the others.</summary>
    private int CompareEach(RunSet[] sets, ParseResult parsed)
    {
        if (table.Text(parsed) is not null)
        {
            throw new UsageException("--out is for single runs. For many fits, use --json.");
        }

        if (page.Text(parsed) is not null)
        {
            throw new UsageException("--report is for single runs. For many fits, each group's page is in its first run.");
        }

        if (Array.Find(sets, set => !set.Groups.ToHashSet().SetEquals(sets[0].Groups)) is { } other)
        {
            throw new UsageException($"{sets[0].Folder} and {other.Folder} have different groups, so they cannot be compared.");
        }

        List<(string Group, Comparison Comparison)> done = [];
        int exitCode = EachRun.Do(sets[0], terminal with { Out = TextWriter.Null }, (group, _) =>
        {
            done.Add((group.Name, Compare(Array.ConvertAll(sets, set => set.GetResults([group.Name])[0].Folder), parsed)));
            if (!parsed.GetValue(noReport))
            {
                done[^1].Comparison.WriteReport();
            }
        });
        if (flags.IsJson(parsed))
        {
            JsonOutput.Write(terminal.Out, json => json.Objects("groups", done, own =>
            {
                json.Text("group", own.Group);
                WriteJson(own.Comparison, json);
            }));
            return exitCode;
        }

        foreach (var (group, comparison) in done)
        {
            terminal.Out.WriteLine($"{group}:");
            Show(comparison);
        }

        Explain();
        if (!parsed.GetValue(noReport) && done.Count > 0)
        {
            terminal.Out.WriteLine($"Each group's page is compare.html, in its run under {sets[0].Folder}.");
        }

        return exitCode;
    }

    private Comparison Compare(string[] paths, ParseResult parsed)
    {
        var (origins, ahead, options) = (last.Count(parsed), steps.Count(parsed) ?? 1, flags.Read(parsed));
        Comparison comparison = flags.Watch(parsed, terminal, progress =>
            Comparison.Of(Array.ConvertAll(paths, Run.Open), origins, ahead, options, progress, terminal.Stop));
        terminal.Warn(comparison.Warnings);
        return comparison;
    }

    private void Show(Comparison comparison)
    {
        var text = new TextTable(textColumns: 1);
        text.Add("run", "log evidence", "difference", "se", "log score", "difference", "se", "CRPS", "difference", "se");
        foreach (ComparedRun run in comparison.Runs)
        {
            text.Add(
            [
                run.Folder, .. Cells(run.LogEvidence, value => SummaryText.Format(value, "F2")),
                .. Cells(run.LogScore, value => SummaryText.Format(value, "F3")),
                .. Cells(run.Crps, value => SummaryText.Significant(value, 3)),
            ]);
        }

        text.WriteTo(terminal.Out);
        terminal.Out.WriteLine();
    }

    private void Explain() => terminal.Out.WriteLine(
        "A difference in log evidence beyond 3 is strong. The log score and the CRPS are means over the hindcasts,"
        + $"{Environment.NewLine}and a difference in those that is under twice its se could be chance.");
}
