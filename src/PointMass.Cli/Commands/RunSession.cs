using System.CommandLine;
using System.Diagnostics;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

/// <summary>Samples a run while the user waits, and shows the result: what <c>fit</c> and <c>resume</c> share.</summary>
internal sealed class RunSession
{
    private readonly Terminal terminal;
    private readonly Flag threads = ThreadsFlag();
    private readonly Option<bool> noReport = NoReportFlag();
    private readonly Option<bool> quiet = new("--quiet") { Description = "Print only warnings and errors." };

    public RunSession(Command command, Terminal terminal)
    {
        this.terminal = terminal;
        Array.ForEach<Option>([threads, noReport, quiet], command.Add);
    }

    public static Flag ThreadsFlag() =>
        new("--threads", "K", "The most threads to use; results do not depend on it. [default: one a processor]");

    public static Option<bool> NoReportFlag() => new("--no-report") { Description = "Do not write report.html." };

    public static Argument<string> RunArgument() => new("RUN") { Description = "The folder that a fit wrote." };

    public int? Threads(ParseResult parsed) => threads.Count(parsed);

    public int Finish(Run run, ParseResult parsed) => Attend(run.Folder, run.CheckDiskSpace(), () =>
    {
        var clock = Stopwatch.StartNew();
        FitResult result = ProgressBar.While(Watcher(parsed), progress => run.Sample(Threads(parsed), progress, terminal.Stop));
        if (parsed.GetValue(quiet))
        {
            SummaryText.WarnIfDoubtful(result, run, terminal);
        }
        else
        {
            SummaryText.Show(result, run, terminal);
            terminal.Out.WriteLine($"The draws and their summary are in {run.Folder} ({clock.Elapsed.TotalSeconds:F1} s).");
        }

        if (!parsed.GetValue(noReport) && run.WriteReport(result, terminal.Stop) is var report && !parsed.GetValue(quiet))
        {
            terminal.Out.WriteLine($"Open {report} in a browser to see the fit.");
        }

        return Tool.Success;
    });

    public int SampleChain(Run run, int chain, ParseResult parsed) => Attend(run.Folder, run.CheckDiskSpace(), () =>
    {
        ProgressBar.While(Watcher(parsed), progress =>
        {
            run.SampleChain(chain, Threads(parsed), progress, terminal.Stop);
            return run;
        });
        if (!parsed.GetValue(quiet))
        {
            terminal.Out.WriteLine(
                $"Chain {chain} has its {run.Draws:N0} draws. When all have theirs: "
                + $"pointmass resume {Terminal.Quote(run.Folder)}");
        }

        return Tool.Success;
    });

    /// <summary>Samples many runs. Only one who samples them all writes the tables, and counts the disk that all need.</summary>
    public int Finish(RunSet set, ParseResult parsed, string[]? only = null) =>
        Attend(set.Folder, only is null ? set.CheckDiskSpace() : null, () =>
        {
            ProgressBar.While(Watcher(parsed), progress =>
            {
                set.Sample(only, !parsed.GetValue(noReport), Threads(parsed), progress, terminal.Stop);
                return set;
            });
            TextWriter output = parsed.GetValue(quiet) ? TextWriter.Null : terminal.Out;
            return only is null
                ? GroupsText.Gather(set, terminal with { Out = output })
                : GroupsText.Show(set, set.GetResults(only), terminal with { Out = output });
        });

    private Terminal Watcher(ParseResult parsed) =>
        terminal with { ShowsProgress = terminal.ShowsProgress && !parsed.GetValue(quiet) };

    private int Attend(string folder, string? shortage, Func<int> work)
    {
        terminal.Warn(shortage);
        try
        {
            return work();
        }
        catch (OperationCanceledException)
        {
            terminal.Error.WriteLine($"Stopped. The draws so far are kept. To go on: pointmass resume {Terminal.Quote(folder)}");
            return Tool.Failure;
        }
    }
}
