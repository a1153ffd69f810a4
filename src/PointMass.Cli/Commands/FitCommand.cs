using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class FitCommand : Command
{
    public FitCommand(Terminal terminal)
        : base("fit", "Sample a model's posterior into a new run folder, and summarise it.")
    {
        var fit = new NewFit(this, terminal);
        var session = new RunSession(this, terminal);
        var prepare = new Option<bool>("--prepare")
        {
            Description = "Make the run folder but do not sample, so that 'resume' can.",
        };
        Add(prepare);
        fit.Flags.ListSamplerLast(this);
        SetAction(parsed =>
        {
            session.RequireValid(parsed, hasOneResult: !fit.IsMany(parsed) && !parsed.GetValue(prepare));
            if (fit.IsMany(parsed))
            {
                RunSet set = fit.CreateSet(parsed, session);
                return parsed.GetValue(prepare)
                    ? Prepared(GroupsText.Count(set.Groups.Count), set.Folder)
                    : session.Finish(set, parsed);
            }

            Run run = fit.CreateRun(parsed, session);
            return parsed.GetValue(prepare) ? Prepared($"{run.Chains} chains", run.Folder) : session.Finish(run, parsed);
        });

        int Prepared(string what, string folder)
        {
            terminal.Out.WriteLine($"Prepared {what}. To sample them: pointmass resume {Terminal.Quote(folder)}");
            return Tool.Success;
        }
    }
}
