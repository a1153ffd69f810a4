using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class ForecastCommand : Command
{
    public ForecastCommand(Terminal terminal)
        : base("forecast", "Forecast the states and observations of a run, and draw them in its report.")
    {
        Argument<string> folder = RunSession.RunArgument();
        var files = new Argument<string[]>("FUTURE") { Description = "Data files with the covariates at the new times only." };
        var steps = new Flag("--steps", "H", "How many times to go on for.") { Required = true };
        var seed = new Flag("--seed", "S", "Fixes the draws. [default: the run's seed]");
        var noReport = new Option<bool>("--no-report") { Description = "Do not rewrite report.html." };
        Add(folder);
        Add(files);
        Array.ForEach<Option>([steps, seed, noReport], Add);
        SetAction(parsed =>
        {
            var (horizon, future, key) =
                (steps.Count(parsed)!.Value, ModelData.Load(parsed.GetValue(files) ?? []), seed.Whole(parsed));
            Run run = Run.Open(parsed.GetRequiredValue(folder));
            FitResult fit = ProgressBar.While(terminal, progress => run.Summarise(null, progress, terminal.Stop));
            PredictedDraws forecast = fit.Forecast(horizon, future, key);
            IReadOnlyList<string> paths = run.SaveForecast(forecast, terminal.Stop);
            SummaryText.ShowForecast(forecast, terminal);
            SummaryText.WarnIfDoubtful(fit, run, terminal);
            if (forecast.Summaries.FirstOrDefault(node => double.IsNaN(node.Mean)) is { } broken)
            {
                terminal.Warn(
                    $"Some draws of {broken.Name} overflow or have invalid arguments, so it has no summary. Try fewer steps.");
            }

            terminal.Out.WriteLine($"The forecast is in {paths[0]}, and its draws are in {paths[1]}.");
            if (!parsed.GetValue(noReport))
            {
                terminal.Out.WriteLine($"Open {run.WriteReport(fit, terminal.Stop)} in a browser to see it.");
            }
        });
    }
}
