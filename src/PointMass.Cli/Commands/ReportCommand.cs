using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class ReportCommand : Command
{
    public ReportCommand(Terminal terminal)
        : base("report", "Write report.html for a run, finished or not: the verdict, states, predictions and parameters.")
    {
        Argument<string> folder = RunSession.RunArgument();
        Flag threads = RunSession.ThreadsFlag();
        Add(folder);
        Add(threads);
        SetAction(parsed =>
        {
            Run run = Run.Open(parsed.GetRequiredValue(folder));
            FitResult result = ProgressBar.While(terminal, progress => run.Summarise(threads.Count(parsed), progress, terminal.Stop));
            terminal.Out.WriteLine(run.WriteReport(result, terminal.Stop));
        });
    }
}
