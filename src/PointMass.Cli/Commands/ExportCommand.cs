using System.CommandLine;

namespace PointMass.Cli.Commands;

internal sealed class ExportCommand : Command
{
    public ExportCommand(Terminal terminal)
        : base("export", "Write a run's draws as one table, or as CODA files for R's coda package.")
    {
        Argument<string> folder = RunSession.RunArgument();
        var format = new Flag("--format", "coda|table", "The form to write. [default: table]");
        var destination =
            new Flag("--out", "PATH", "The table's file, or the folder for CODA. [default: RUN/draws.csv or RUN/coda]");
        Add(folder);
        Add(format);
        Add(destination);
        SetAction(parsed =>
        {
            ExportFormat form = format.Choice(parsed) == "coda" ? ExportFormat.Coda : ExportFormat.Table;
            Run run = Run.Open(parsed.GetRequiredValue(folder));
            foreach (string path in run.Export(form, destination.Text(parsed), terminal.Stop))
            {
                terminal.Out.WriteLine(path);
            }
        });
    }
}
