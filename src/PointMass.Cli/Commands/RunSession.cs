using System.CommandLine;
using System.Diagnostics;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

/// <summary>
/// Samples a run while the user waits, and shows the result: what <c>fit</c>, <c>resume</c> and <c>update</c> share.
/// </summary>
internal sealed class RunSession
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.6);

    private readonly Terminal terminal;
    private readonly Flag threads = ThreadsFlag();
    private readonly Flag axes = AxesFlag();
    private readonly Option<bool> noReport = NoReportFlag();
    private readonly Option<bool> quiet = new("--quiet") { Description = "Print only warnings and errors." };
    private readonly Option<bool> json = new("--json") { Description = "Print the summary and the verdict as JSON." };
    private readonly Option<bool> npy = new("--npy") { Description = "Also write the draws in binary, as RUN/draws.npy." };

    private readonly Flag progress =
        new("--progress", "bar|lines|none", "How to show progress; lines suit a log or a program. [default: bar, on a terminal]");

    public RunSession(Command command, Terminal terminal)
    {
        this.terminal = terminal;
        Array.ForEach<Option>([threads, noReport, quiet, progress, json, npy, axes], command.Add);
    }

    public static Flag ThreadsFlag() =>
        new("--threads", "K", "The most threads to use; results do not depend on it. [default: one a processor]");

    public static Flag AxesFlag() =>
        new("--axes", "FILE", "Also write the variables' times, labels and observations as JSON, for a program.");

    public static Option<bool> NoReportFlag() => new("--no-report") { Description = "Do not write report.html." };

    public static Argument<string> RunArgument() => new("RUN") { Description = "The folder that a fit wrote." };

    public int? Threads(ParseResult parsed) => threads.Count(parsed);

    /// <summary>Refuses wrong options before anything is written.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="hasOneResult">Whether the command ends with the summary of one run.</param>
    public void RequireValid(ParseResult parsed, bool hasOneResult)
    {
        progress.Choice(parsed);
        if (Threads(parsed) is < 1 and int count)
        {
            throw new UsageException($"The number of threads must be at least 1, not {count}.");
        }

        if (!hasOneResult && Array.Find<Option>([json, npy, axes], IsGiven) is { } option)
        {
            throw new UsageException($"{option.Name} is for a single run, sampled whole. Use summary or export afterwards.");
        }

        bool IsGiven(Option option) => option is Option<bool> on ? parsed.GetValue(on) : parsed.GetResult(option) is not null;
    }

    /// <summary>Prints a line, unless the user wants no text. A client gets it in any case.</summary>
    public void Note(string? line, ParseResult parsed)
    {
        Notes(parsed).WriteLine(line);
        if (line is not null)
        {
            terminal.Events?.Say("note", line, null);
        }
    }

    /// <summary>Makes a run's folder, and shows that the model is being compiled if that takes a while.</summary>
    public T Compile<T>(ParseResult parsed, Func<T> create) => Watch(parsed, listener =>
    {
        var timer = new Timer(_ => listener?.Report(new(FitStage.Compiling, 0, null)), null, Patience, Timeout.InfiniteTimeSpan);
        try
        {
            return create();
        }
        finally
        {
            timer.DisposeAsync().AsTask().Wait();
        }
    });

    public int Finish(Run run, ParseResult parsed) => Attend(run.Folder, run.CheckDiskSpace(), () =>
    {
        var clock = Stopwatch.StartNew();
        FitResult result = Sample(run, parsed, progress => run.Sample(Threads(parsed), progress, terminal.Stop));
        if (parsed.GetValue(npy))
        {
            result.WriteNpy(Path.Combine(run.Folder, "draws.npy"), terminal.Stop);
        }

        if (axes.Text(parsed) is { } path)
        {
            result.WriteAxes(path);
        }

        TextWriter notes = Notes(parsed);
        Show(run, result, parsed);
        notes.WriteLine($"The draws and their summary are in {run.Folder} ({clock.Elapsed.TotalSeconds:F1} s).");
        if (!parsed.GetValue(noReport))
        {
            WriteReport(run, result, notes);
        }

        return Tool.Success;
    });

    public int SampleChain(Run run, int chain, ParseResult parsed) => Attend(run.Folder, run.CheckDiskSpace(), () =>
    {
        Sample(run, parsed, progress =>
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
            Watch(parsed, progress =>
            {
                set.Sample(only, !parsed.GetValue(noReport), Threads(parsed), progress, terminal.Stop);
                return set;
            });
            TextWriter output = parsed.GetValue(quiet) ? TextWriter.Null : terminal.Out;
            return only is null
                ? GroupsText.Gather(set, terminal with { Out = output })
                : GroupsText.Show(set, set.GetResults(only), terminal with { Out = output });
        });

    private TextWriter Notes(ParseResult parsed) =>
        parsed.GetValue(quiet) || parsed.GetValue(json) ? TextWriter.Null : terminal.Out;

    private void Show(Run run, FitResult result, ParseResult parsed)
    {
        if (parsed.GetValue(json))
        {
            SummaryJson.Write(result, terminal.Out);
        }
        else if (parsed.GetValue(quiet))
        {
            SummaryText.WarnIfDoubtful(result, run, terminal);
        }
        else
        {
            SummaryText.Show(result, run, terminal);
        }
    }

    /// <summary>The fit has succeeded by now, whether or not its report can be written.</summary>
    private void WriteReport(Run run, FitResult result, TextWriter notes)
    {
        try
        {
            notes.WriteLine($"Open {run.WriteReport(result, terminal.Stop)} in a browser to see the fit.");
        }
        catch (IOException failure)
        {
            terminal.Warn($"{failure.Message} To write the report later: pointmass report {Terminal.Quote(run.Folder)}");
        }
    }

    /// <summary>Shows the progress of sampling, and then the warnings that it added.</summary>
    private T Sample<T>(Run run, ParseResult parsed, Func<IProgress<FitProgress>?, T> sample)
    {
        int shown = run.Warnings.Count;
        try
        {
            return Watch(parsed, sample);
        }
        finally
        {
            terminal.Warn(run.Warnings.Skip(shown));
        }
    }

    private T Watch<T>(ParseResult parsed, Func<IProgress<FitProgress>?, T> work) =>
        (progress.Choice(parsed) ?? (parsed.GetValue(quiet) ? "none" : "bar")) switch
        {
            "lines" => work(new ProgressLines(terminal)),
            "bar" => ProgressBar.While(terminal, work),
            _ => work(null),
        };

    private int Attend(string folder, string? shortage, Func<int> work)
    {
        terminal.Warn(shortage);
        try
        {
            return work();
        }
        catch (OperationCanceledException)
        {
            terminal.Stopped($"Stopped. The draws so far are kept. To go on: pointmass resume {Terminal.Quote(folder)}");
            return Tool.Failure;
        }
    }
}
