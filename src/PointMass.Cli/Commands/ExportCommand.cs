using System.CommandLine;

namespace PointMass.Cli.Commands;

internal sealed class ExportCommand : Command
{
    public ExportCommand(Terminal terminal)
        : base("export", "Write a run's draws as one table, as CODA files for R's coda package, or as a binary array.")
    {
        Argument<string> folder = RunSession.RunArgument();
        var format = new Flag("--format", "coda|table|npy", "The form to write. [default: table]");
        var destination =
            new Flag("--out", "PATH", "The file, or a folder for CODA or many fits. [default: in the run's folder]");
        Add(folder);
        Add(format);
        Add(destination);
        SetAction(parsed =>
        {
            ExportFormat form = Enum.Parse<ExportFormat>(format.Choice(parsed) ?? "table", ignoreCase: true);
            (string source, string? target) = (parsed.GetRequiredValue(folder), destination.Text(parsed));
            void Export(Run run, string? path) =>
                Array.ForEach([.. run.Export(form, path, terminal.Stop)], terminal.Out.WriteLine);
            if (!RunSet.Exists(source))
            {
                Export(Run.Open(source), target);
                return Tool.Success;
            }

            string ending = form switch { ExportFormat.Coda => "", ExportFormat.Npy => ".npy", _ => ".csv" };
            string? shared = target is null ? null : SharedFolder(target, source);
            return EachRun.Do(RunSet.Open(source), terminal, (group, run) =>
                Export(run, shared is null ? null : Path.Combine(shared, Path.GetFileName(group.Folder) + ending)));
        });
    }

    /// <summary>The files are named after the groups, so beside the combined tables they could replace those.</summary>
    private static string SharedFolder(string target, string set)
    {
        if (string.IsNullOrWhiteSpace(target) || File.Exists(target) || Path.GetRelativePath(set, target) == ".")
        {
            throw new UsageException($"For many fits, --out names a folder other than theirs, which '{target}' is not.");
        }

        Directory.CreateDirectory(target);
        return target;
    }
}
