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
            new Flag("--out", "PATH", "The file, or the folder for CODA. [default: RUN/draws.csv, RUN/draws.npy or RUN/coda]");
        Add(folder);
        Add(format);
        Add(destination);
        SetAction(parsed =>
        {
            ExportFormat form = Enum.Parse<ExportFormat>(format.Choice(parsed) ?? "table", ignoreCase: true);
            Run run = Run.Open(parsed.GetRequiredValue(folder));
            foreach (string path in run.Export(form, destination.Text(parsed), terminal.Stop))
            {
                terminal.Out.WriteLine(path);
            }
        });
    }
}
