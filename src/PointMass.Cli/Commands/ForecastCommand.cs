using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class ForecastCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string> folder = RunSession.RunArgument();
    private readonly Flag steps = new("--steps", "H", "How many times to go on for.") { Required = true };
    private readonly Flag seed = new("--seed", "S", "Fixes the draws. [default: the run's seed]");
    private readonly Flag by = new("--by", "COLUMN", "For many fits, the column of FUTURE that names each row's group.");
    private readonly Flag along = new("--along", "AXIS", "The subscript that is time: a loop's counter, or such as 'y[,j]'.");
    private readonly Flag scenario = new("--scenario", "NAME", "Keep this forecast under a name, beside others.");
    private readonly Flag quantiles = QuantilesFlag();
    private readonly Flag format = new("--format", "table|hub", "With hub, also write the long layout that forecast hubs take.");
    private readonly Flag targets = new("--targets", "y,z", "The variables of the hub's file. [default: the observed ones]");
    private readonly Option<bool> noReport = new("--no-report") { Description = "Do not rewrite report.html." };

    private readonly Argument<string[]> files = new("FUTURE")
    {
        Description = "Data files with the covariates at the new times. Rows are matched by their times, if they have any.",
    };

    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "NAME=VALUE",
        Description = "A covariate at the new times, such as 'catch=rep(500,10)'. May be repeated.",
    };

    public ForecastCommand(Terminal terminal)
        : base("forecast", "Forecast the states and observations of a run, or of many, and draw them in the report.")
    {
        this.terminal = terminal;
        Add(folder);
        Add(files);
        Array.ForEach<Option>([steps, set, scenario, quantiles, format, targets, along, seed, by, noReport], Add);
        SetAction(parsed =>
        {
            // Wrong options are refused before any draws are read.
            _ = (steps.Count(parsed), seed.Whole(parsed), Layout(parsed));
            (string path, ModelData future) = (parsed.GetRequiredValue(folder), ModelData.Load(parsed.GetValue(files) ?? []));
            return RunSet.Exists(path) ? ForecastEach(RunSet.Open(path), future, parsed)
                : by.Text(parsed) is null ? ForecastOne(Run.Open(path), future, parsed)
                : throw new UsageException($"--by is for the folder of many fits, which {path} is not.");
        });
    }

    public static Flag QuantilesFlag() => new("--quantiles", "P,Q", "Further quantiles to give, such as 0.05,0.5,0.95.");

    private ForecastLayout Layout(ParseResult parsed) => new()
    {
        Scenario = scenario.Text(parsed),
        Quantiles = quantiles.Probabilities(parsed),
        ForHub = format.Choice(parsed) == "hub",
        Targets = targets.Text(parsed) is null || format.Choice(parsed) == "hub"
            ? targets.Names(parsed)
            : throw new UsageException("--targets is for --format hub."),
    };

    private int ForecastOne(Run run, ModelData future, ParseResult parsed)
    {
        FitResult fit = ProgressBar.While(terminal, progress => run.Summarise(null, progress, terminal.Stop));
        PredictedDraws forecast = Forecast(fit, future, parsed, seed.Whole(parsed));
        IReadOnlyList<string> paths = run.SaveForecastAs(forecast, Layout(parsed), terminal.Stop);
        SummaryText.ShowPredicted(forecast, quantiles.Probabilities(parsed), terminal);
        terminal.Out.WriteLine(forecast.TimeAxis);
        SummaryText.WarnIfDoubtful(fit, run, terminal);
        terminal.Warn(WarningsOf(forecast));
        terminal.Out.WriteLine($"The forecast is in {paths[0]}, and its draws are in {paths[1]}.");
        if (paths.Count > 2)
        {
            terminal.Out.WriteLine($"See also {string.Join(" and ", paths.Skip(2))}.");
        }

        if (!parsed.GetValue(noReport))
        {
            terminal.Out.WriteLine($"Open {run.WriteReport(fit, terminal.Stop)} in a browser to see it.");
        }

        return Tool.Success;
    }

    private int ForecastEach(RunSet runs, ModelData future, ParseResult parsed)
    {
        IReadOnlyDictionary<string, ModelData>? own = by.Text(parsed) is { } column ? future.SplitBy(column) : null;
        var done = new List<string>();
        var told = new HashSet<string>();
        int exitCode = EachRun.Do(runs, terminal, (group, run) =>
        {
            // Groups that shared a seed would share their future noise, and a total over them would vary too much.
            FitResult fit = run.Summarise(null, null, terminal.Stop);
            ModelData covariates = own is null ? future : own.GetValueOrDefault(group.Name) ?? new ModelData();
            PredictedDraws forecast = Forecast(fit, covariates, parsed, seed.Whole(parsed) + run.Seed);
            run.SaveForecastAs(forecast, Layout(parsed), terminal.Stop);
            if (done.Count == 0)
            {
                terminal.Out.WriteLine($"{forecast.TimeAxis} (In {GroupsText.Name([group.Name])}.)");
            }

            done.Add(group.Name);
            terminal.Warn(
                WarningsOf(forecast).Where(told.Add).Select(warning => $"{warning} (In {GroupsText.Name([group.Name])}.)"));
            if (!parsed.GetValue(noReport))
            {
                run.WriteReport(fit, terminal.Stop);
            }
        });
        if (done.Count > 0)
        {
            string paths = string.Join(" and ", runs.WriteForecastsAs(Layout(parsed), done));
            terminal.Out.WriteLine(
                $"The forecasts of {GroupsText.Count(done.Count)} are combined in {paths}. "
                + "Their draws are in the runs' own folders.");
        }

        return exitCode;
    }

    private PredictedDraws Forecast(FitResult fit, ModelData future, ParseResult parsed, long? key) =>
        fit.ForecastAlong(
            along.Text(parsed), steps.Count(parsed)!.Value,
            (parsed.GetValue(set) ?? []).Aggregate(future, (all, covariate) => all.WithAssignment(covariate)), key);

    private static IEnumerable<string> WarningsOf(PredictedDraws forecast) =>
        forecast.Summaries.FirstOrDefault(node => double.IsNaN(node.Mean)) is { } broken
            ? forecast.Warnings.Append(
                $"Some draws of {broken.Name} overflow or have invalid arguments, so it has no summary. Try fewer steps.")
            : forecast.Warnings;
}
