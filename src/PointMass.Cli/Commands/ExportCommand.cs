using System.CommandLine;

namespace PointMass.Cli.Commands;

internal sealed class ExportCommand : Command
{
    public ExportCommand(Terminal terminal)
        : base("export", "Write a run's draws as one table, or as CODA files for R's coda package.")
    {
        Argument<string> folder = RunSession.RunArgument();
        var format = new Flag("--format", "coda|table", "The form to write. [default: table]");
        var destination = new Flag("--out", "PATH", "The table's file, or the folder for CODA. [default: RUN/draws.csv or RUN/coda]");
        Add(folder);
        Add(format);
        Add(destination);
        SetAction(parsed =>
        {
            ExportFormat form = format.Choice(parsed) == "coda" ? ExportFormat.Coda : ExportFormat.Table;
            foreach (string path in Run.Open(parsed.GetRequiredValue(folder)).Export(form, destination.Text(parsed), terminal.Stop))
            {
                terminal.Out.WriteLine(path);
            }
        });
    }
}
