using System.CommandLine;

namespace PointMass.Cli.Commands;

internal sealed class FitCommand : Command
{
    public FitCommand(Terminal terminal)
        : base("fit", "Sample a model's posterior into a new run folder, and summarise it.")
    {
        var inputs = new ModelArguments(this);
        var flags = new FitFlags(this);
        var session = new RunSession(this, terminal);
        var prepare = new Option<bool>("--prepare")
        {
            Description = "Make the run folder but do not sample, so that 'resume --chain' can.",
        };
        Add(prepare);
        SetAction(parsed =>
        {
            FitOptions options = flags.Read(parsed) with { Threads = session.Threads(parsed) };
            Model model = inputs.LoadModel(parsed);
            Run run = Run.Create(flags.Folder(parsed, model), model, inputs.LoadData(parsed), options, flags.Overwrite(parsed));
            terminal.Warn(run.Warnings);
            if (!parsed.GetValue(prepare))
            {
                return session.Finish(run, parsed);
            }

            terminal.Out.WriteLine(
                $"Prepared {run.Chains} chains. To sample them: pointmass resume {Terminal.Quote(run.Folder)}");
            return Tool.Success;
        });
    }
}
