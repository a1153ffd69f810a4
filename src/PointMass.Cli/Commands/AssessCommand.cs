using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

/// <summary>What the commands that assess a run share. Each works on one run, or on every run of many fits.</summary>
/// <typeparam name="T">What it finds for one run.</typeparam>
internal abstract class AssessCommand<T> : Command
{
    private readonly Argument<string> folder = RunSession.RunArgument();
    private readonly AssessFlags flags;
    private readonly Option<bool> noReport = new("--no-report") { Description = "Do not rewrite report.html." };

    protected AssessCommand(string name, string description, Terminal terminal, bool goesThroughTime)
        : base(name, description)
    {
        (Terminal, flags) = (terminal, new AssessFlags(this, goesThroughTime));
        Add(folder);
        if (goesThroughTime)
        {
            Add(noReport);
        }

        SetAction(parsed =>
        {
            var (path, options) = (parsed.GetRequiredValue(folder), flags.Read(parsed));
            bool reports = goesThroughTime && !parsed.GetValue(noReport);
            return RunSet.Exists(path)
                ? AssessEach(RunSet.Open(path), parsed, options, reports)
                : AssessOne(Run.Open(path), parsed, options, reports);
        });
    }

    protected Terminal Terminal { get; }

    protected abstract T Assess(FitResult fit, ParseResult parsed, AssessmentOptions options, IProgress<FitProgress>? progress);

    /// <summary>Returns the paths of the tables.</summary>
    protected abstract IReadOnlyList<string> Save(Run run, T result);

    protected abstract IReadOnlyList<string> WarningsOf(T result);

    protected abstract void Show(T result, TextWriter output);

    protected abstract void WriteJson(T result, JsonOutput json);

    private int AssessOne(Run run, ParseResult parsed, AssessmentOptions options, bool reports)
    {
        var (fit, result) = Work(run, parsed, options);
        IReadOnlyList<string> paths = Save(run, result);
        SummaryText.WarnIfDoubtful(fit, run, Terminal);
        Terminal.Warn(WarningsOf(result));
        TextWriter notes = flags.IsJson(parsed) ? TextWriter.Null : Terminal.Out;
        Show(result, notes);
        notes.WriteLine($"The results are in {string.Join(" and ", paths)}.");
        if (reports)
        {
            notes.WriteLine($"Open {run.WriteReport(fit, Terminal.Stop)} in a browser to see them.");
        }

        if (flags.IsJson(parsed))
        {
            JsonOutput.Write(Terminal.Out, json => WriteWhole(result, json));
        }

        return Tool.Success;
    }

    private int AssessEach(RunSet runs, ParseResult parsed, AssessmentOptions options, bool reports)
    {
        var (done, told, tables) = (new List<(string Group, T Result)>(), new HashSet<string>(), Array.Empty<string>());
        TextWriter notes = flags.IsJson(parsed) ? TextWriter.Null : Terminal.Out;
        int exitCode = EachRun.Do(runs, Terminal with { Out = notes }, (group, run) =>
        {
            var (fit, result) = Work(run, parsed, options with { Seed = options.Seed + run.Seed });
            tables = [.. Save(run, result).Select(path => Path.GetFileName(path))];
            done.Add((group.Name, result));
            notes.WriteLine($"{group.Name}:");
            Show(result, notes);
            Terminal.Warn(
                WarningsOf(result).Where(told.Add).Select(warning => $"{warning} (In {GroupsText.Name([group.Name])}.)"));
            if (reports)
            {
                run.WriteReport(fit, Terminal.Stop);
            }
        });
        if (done.Count > 0)
        {
            string paths = string.Join(" and ", tables.Select(table => runs.Combine(table, done.Select(own => own.Group))));
            notes.WriteLine($"The results of {GroupsText.Count(done.Count)} are combined in {paths}.");
        }

        if (flags.IsJson(parsed))
        {
            JsonOutput.Write(Terminal.Out, json => json.Objects("groups", done, own =>
            {
                json.Text("group", own.Group);
                WriteWhole(own.Result, json);
            }));
        }

        return exitCode;
    }

    private (FitResult Fit, T Result) Work(Run run, ParseResult parsed, AssessmentOptions options) =>
        flags.Watch(parsed, Terminal, progress =>
        {
            FitResult fit = run.Summarise(options.Threads, progress, Terminal.Stop);
            return (fit, Assess(fit, parsed, options, progress));
        });

    private void WriteWhole(T result, JsonOutput json)
    {
        WriteJson(result, json);
        json.Texts("warnings", WarningsOf(result));
    }
}
