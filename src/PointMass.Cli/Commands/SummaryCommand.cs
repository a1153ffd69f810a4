using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class SummaryCommand : Command
{
    public SummaryCommand(Terminal terminal)
        : base("summary", "Summarise the draws of a run, finished or not, and say whether to trust them.")
    {
        Argument<string> folder = RunSession.RunArgument();
        var all = new Option<bool>("--all") { Description = "Show every element of long arrays, or every one of many fits." };
        var json = new Option<bool>("--json") { Description = "Write the whole summary and the verdict as JSON." };
        Flag threads = RunSession.ThreadsFlag(), axes = RunSession.AxesFlag();
        Add(folder);
        Array.ForEach<Option>([all, json, axes, threads], Add);
        SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(folder);
            if (RunSet.Exists(path) && !parsed.GetValue(json) && axes.Text(parsed) is null)
            {
                RunSet set = RunSet.Open(path);
                GroupsText.Show(set, set.GetResults(), terminal, abridge: !parsed.GetValue(all));
                return;
            }

            Run run = Run.Open(path);
            FitResult result =
                ProgressBar.While(terminal, progress => run.Summarise(threads.Count(parsed), progress, terminal.Stop));
            if (axes.Text(parsed) is { } file)
            {
                result.WriteAxes(file);
            }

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
