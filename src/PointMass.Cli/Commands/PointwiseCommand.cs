using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

/// <summary>The commands that write a value for each observation at each draw of a run.</summary>
internal sealed class PointwiseCommand : Command
{
    private readonly Flag variables = new("--variables", "y,z", "The observed variables to take. [default: all]");

    private PointwiseCommand(
        Terminal terminal, string name, string description, Func<FitResult, string[]?, ParseResult, PredictedDraws> derive)
        : base(name, $"{description} They go to RUN/{name}.csv.")
    {
        Argument<string> folder = RunSession.RunArgument();
        Add(folder);
        Add(variables);
        SetAction(parsed =>
        {
            void Write(Run run, FitResult fit)
            {
                string path = Path.Combine(run.Folder, $"{name}.csv");
                PredictedDraws values = derive(fit, variables.Names(parsed), parsed);
                values.WriteCsv(path, terminal.Stop);
                terminal.Warn(values.Warnings);
                terminal.Out.WriteLine(path);
            }

            string source = parsed.GetRequiredValue(folder);
            if (RunSet.Exists(source))
            {
                return EachRun.Do(RunSet.Open(source), terminal, (_, run) =>
                    Write(run, run.Summarise(null, null, terminal.Stop)));
            }

            Run run = Run.Open(source);
            FitResult fit = ProgressBar.While(terminal, progress => run.Summarise(null, progress, terminal.Stop));
            Write(run, fit);
            SummaryText.WarnIfDoubtful(fit, run, terminal);
            return Tool.Success;
        });
    }

    public static PointwiseCommand Predictive(Terminal terminal) => new(
        terminal, "predictive", "Write posterior predictive draws of a run's observations.",
        (fit, names, _) => fit.Replicate(names));

    public static PointwiseCommand LogLikelihood(Terminal terminal)
    {
        var byRow =
            new Option<bool>("--by-row") { Description = "One value for each animal or site, with its states summed out." };
        return new PointwiseCommand(
            terminal, "loglik", "Write a run's pointwise log-likelihoods, for R's loo package.",
            (fit, names, parsed) => parsed.GetValue(byRow) ? fit.LogLikelihoodByRow(names) : fit.LogLikelihood(names))
        {
            byRow,
        };
    }
}
