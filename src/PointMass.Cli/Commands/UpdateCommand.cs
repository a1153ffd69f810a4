using System.CommandLine;

namespace PointMass.Cli.Commands;

internal sealed class UpdateCommand : Command
{
    private readonly Argument<string> folder = RunSession.RunArgument();
    private readonly Flag destination = new("--out", "DIR", "The folder for the new run.") { Required = true };
    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace the run that is in that folder." };
    private readonly Flag seed = new("--seed", "S", "Fixes the draws. [default: the run's seed]");
    private readonly Flag by = new("--by", "COLUMN", "For many fits, the column of NEW that names each row's group.");

    private readonly Argument<string[]> files = new("NEW")
    {
        Description = "Data files with the new rows, or with all rows. Values at fitted times replace the fitted ones.",
    };

    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "NAME=VALUE",
        Description = "A constant that has changed, or new values such as 'law=c(1,1)'. May be repeated.",
    };

    private readonly Option<string[]> longTables = new("--long")
    {
        HelpName = "LAYOUT",
        Description = "Make an array from a long table of NEW. The fit's own --long need not be repeated.",
    };

    public UpdateCommand(Terminal terminal)
        : base("update", "Fit a run's model to its data and new rows, into a new run folder, going on from where it stopped.")
    {
        Add(folder);
        Add(files);
        Array.ForEach<Option>([destination, overwrite, set, longTables, by, seed], Add);
        var session = new RunSession(this, terminal);
        SetAction(parsed =>
        {
            (string path, string later) = (parsed.GetRequiredValue(folder), destination.Text(parsed)!);
            session.RequireValid(parsed, hasOneResult: !RunSet.Exists(path));
            if (Files(parsed) is [] && parsed.GetValue(set) is null or [])
            {
                throw new UsageException("Name a file with the new data after the run's folder, or give them with --set.");
            }

            if (RunSet.Exists(path))
            {
                RunSet old = RunSet.Open(path);
                RunSet runs =
                    old.Update(later, ByGroup(old, parsed), seed.Whole(parsed), parsed.GetValue(overwrite), terminal.Stop);
                terminal.Warn(runs.Warnings);
                session.Note(runs.Changes, parsed);
                return session.Finish(runs, parsed);
            }

            Run run = by.Text(parsed) is null
                ? session.Compile(parsed, () =>
                    Run.Open(path).Update(later, Load(Files(parsed), parsed), seed.Whole(parsed), parsed.GetValue(overwrite)))
                : throw new UsageException($"--by is for the folder of many fits, which {path} is not.");
            terminal.Warn(run.Warnings);
            session.Note(run.Changes, parsed);
            return session.Finish(run, parsed);
        });
    }

    private string[] Files(ParseResult parsed) => parsed.GetValue(files) ?? [];

    private ModelData Load(IEnumerable<string> paths, ParseResult parsed) => (parsed.GetValue(set) ?? []).Aggregate(
        (parsed.GetValue(longTables) ?? []).Aggregate(ModelData.Load(paths), (all, layout) => all.WithLongTable(layout)),
        (all, constant) => all.WithAssignment(constant));

    // One group's rows must never be added to all the others, so files are not shared unless something divides them.
    private IReadOnlyDictionary<string, ModelData> ByGroup(RunSet runs, ParseResult parsed) =>
        (by.Text(parsed), Array.FindAll(Files(parsed), ModelArguments.IsFolder)) switch
        {
            ({ } column, []) => Load(Files(parsed), parsed).SplitBy(column),
            (null, [var each]) => Load(Files(parsed).Except([each]), parsed).WithEachFile(each),
            (null, []) when Files(parsed) is [] => runs.Groups.ToDictionary(group => group, _ => Load([], parsed)),
            _ => throw new UsageException(
                $"{runs.Folder} holds many runs. Divide the new data among them with --by COLUMN, or give one folder of files."),
        };
}
