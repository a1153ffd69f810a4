using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

/// <summary>The commands that write a value for each observation at each draw of a run.</summary>
internal sealed class PointwiseCommand : Command
{
    private readonly Flag variables = new("--variables", "y,z", "The observed variables to take. [default: all]");

    private PointwiseCommand(
        Terminal terminal, string name, string description, Func<FitResult, string[]?, PredictedDraws> derive)
        : base(name, $"{description} They go to RUN/{name}.csv.")
    {
        Argument<string> folder = RunSession.RunArgument();
        Add(folder);
        Add(variables);
        SetAction(parsed =>
        {
            Run run = Run.Open(parsed.GetRequiredValue(folder));
            FitResult fit = ProgressBar.While(terminal, progress => run.Summarise(null, progress, terminal.Stop));
            string path = Path.Combine(run.Folder, $"{name}.csv");
            derive(fit, variables.Names(parsed)).WriteCsv(path, terminal.Stop);
            SummaryText.WarnIfDoubtful(fit, run, terminal);
            terminal.Out.WriteLine(path);
        });
    }

    public static PointwiseCommand Predictive(Terminal terminal) => new(
        terminal, "predictive", "Write posterior predictive draws of a run's observations.",
        (fit, names) => fit.Replicate(names));

    public static PointwiseCommand LogLikelihood(Terminal terminal) => new(
        terminal, "loglik", "Write a run's pointwise log-likelihoods, for R's loo package.",
        (fit, names) => fit.LogLikelihood(names));
}
