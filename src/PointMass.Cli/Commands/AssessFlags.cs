using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

/// <summary>The options of the commands that assess and compare runs.</summary>
internal sealed class AssessFlags
{
    private readonly Flag along = new("--along", "AXIS", "The subscript that is time: a loop's counter, or such as 'y[,j]'.");
    private readonly Flag seed = new("--seed", "S", "Fixes the results. [default: the run's seed]");
    private readonly Flag threads = RunSession.ThreadsFlag();
    private readonly Option<bool> json = new("--json") { Description = "Print the findings as JSON." };

    private readonly Flag progress =
        new("--progress", "bar|lines|none", "How to show progress; lines suit a log or a program. [default: bar, on a terminal]");

    private readonly bool goesThroughTime;

    public AssessFlags(Command command, bool goesThroughTime)
    {
        this.goesThroughTime = goesThroughTime;
        Array.ForEach<Option>([.. goesThroughTime ? [along] : (Flag[])[], seed, threads, progress, json], command.Add);
    }

    public static Flag LastFlag() =>
        new("--last", "K", "How many origins, back from the end. [default: 10, or fewer for short data]");

    public static Flag StepsFlag() => new("--steps", "H", "How many times to forecast from each origin. [default: 1]");

    public AssessmentOptions Read(ParseResult parsed) => new()
    {
        Along = goesThroughTime ? along.Text(parsed) : null,
        Seed = seed.Whole(parsed),
        Threads = threads.Count(parsed),
    };

    public bool IsJson(ParseResult parsed) => parsed.GetValue(json);

    public T Watch<T>(ParseResult parsed, Terminal terminal, Func<IProgress<FitProgress>?, T> work) =>
        progress.Choice(parsed) switch
        {
            "lines" => work(new ProgressLines(terminal)),
            "none" => work(null),
            _ => ProgressBar.While(terminal, work),
        };
}
