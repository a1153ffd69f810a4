using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class SummaryCommand : Command
{
    public SummaryCommand(Terminal terminal)
        : base("summary", "Summarise the draws of a run, finished or not, and say whether to trust them.")
    {
        Argument<string> folder = RunSession.RunArgument();
        var all = new Option<bool>("--all") { Description = "Show every element of long arrays." };
        var json = new Option<bool>("--json") { Description = "Write the whole summary and the verdict as JSON." };
        Flag threads = RunSession.ThreadsFlag();
        Add(folder);
        Array.ForEach<Option>([all, json, threads], Add);
        SetAction(parsed =>
        {
            Run run = Run.Open(parsed.GetRequiredValue(folder));
            FitResult result =
                ProgressBar.While(terminal, progress => run.Summarise(threads.Count(parsed), progress, terminal.Stop));
            if (parsed.GetValue(json))
            {
                SummaryJson.Write(result, terminal.Out);
            }
            else
            {
                SummaryText.Show(result, run, terminal, abridge: !parsed.GetValue(all));
            }
        });
    }
}
