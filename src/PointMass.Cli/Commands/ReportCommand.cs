using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class ReportCommand : Command
{
    public ReportCommand(Terminal terminal)
        : base("report", "Write report.html for a run, finished or not; or, for many fits, their combined tables.")
    {
        Argument<string> folder = RunSession.RunArgument();
        Flag threads = RunSession.ThreadsFlag();
        Add(folder);
        Add(threads);
        SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(folder);
            if (RunSet.Exists(path))
            {
                return GroupsText.Gather(RunSet.Open(path), terminal);
            }

            Run run = Run.Open(path);
            FitResult result =
                ProgressBar.While(terminal, progress => run.Summarise(threads.Count(parsed), progress, terminal.Stop));
            terminal.Out.WriteLine(run.WriteReport(result, terminal.Stop));
            return Tool.Success;
        });
    }
}
