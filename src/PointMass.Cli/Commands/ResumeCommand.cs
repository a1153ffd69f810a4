using System.CommandLine;

namespace PointMass.Cli.Commands;

internal sealed class ResumeCommand : Command
{
    public ResumeCommand(Terminal terminal)
        : base("resume", "Finish an interrupted run or extend a finished one, with the same draws as if it had never stopped.")
    {
        Argument<string> folder = RunSession.RunArgument();
        var draws = new Flag("--draws", "N", "Extend the run to N draws a chain in all.");
        var chain = new Flag("--chain", "K", "Sample only chain K, and write no summary. Other processes may sample the others.");
        Add(folder);
        Add(draws);
        Add(chain);
        var session = new RunSession(this, terminal);
        SetAction(parsed =>
        {
            Run run = Run.Open(parsed.GetRequiredValue(folder));
            int? only = chain.Count(parsed);
            if (draws.Count(parsed) is { } total)
            {
                run.Extend(total);
            }

            return only is null ? session.Finish(run, parsed) : session.SampleChain(run, only.Value, parsed);
        });
    }
}
