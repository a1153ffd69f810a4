using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class DeriveCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string> folder = RunSession.RunArgument();
    private readonly Flag quantiles = ForecastCommand.QuantilesFlag();
    private readonly Option<bool> all = new("--all") { Description = "Show every element of long arrays." };

    private readonly Argument<string[]> formulas = new("FORMULA")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "A variable of the model, or an expression in BUGS such as 'B/Bmsy' or 'risk = B[T] < 0.5 * Bmsy'.",
    };

    public DeriveCommand(Terminal terminal)
        : base("derive", "Compute formulas or deterministic nodes from the draws of a run, or of many, with no new fit.")
    {
        this.terminal = terminal;
        Add(folder);
        Add(formulas);
        Array.ForEach<Option>([quantiles, all], Add);
        SetAction(parsed =>
        {
            _ = quantiles.Probabilities(parsed);
            string path = parsed.GetRequiredValue(folder);
            return RunSet.Exists(path) ? DeriveEach(RunSet.Open(path), parsed) : DeriveOne(Run.Open(path), parsed);
        });
    }

    private static string? Undefined(PredictedDraws values) =>
        values.Summaries.FirstOrDefault(node => double.IsNaN(node.Mean)) is { } broken
            ? $"{broken.Name} is infinite or not a number in some draws, so it has no summary."
            : null;

    private int DeriveOne(Run run, ParseResult parsed)
    {
        FitResult fit = ProgressBar.While(terminal, progress => run.Summarise(null, progress, terminal.Stop));
        PredictedDraws values = fit.Derive(parsed.GetRequiredValue(formulas));
        IReadOnlyList<string> paths = run.SaveDerived(values, quantiles.Probabilities(parsed), terminal.Stop);
        SummaryText.ShowPredicted(values, quantiles.Probabilities(parsed), terminal, abridge: !parsed.GetValue(all));
        SummaryText.WarnIfDoubtful(fit, run, terminal);
        terminal.Warn(Undefined(values));
        terminal.Out.WriteLine($"The summary is in {paths[0]}, and the draws are in {paths[1]}.");
        return Tool.Success;
    }

    private int DeriveEach(RunSet set, ParseResult parsed)
    {
        List<string> done = [];
        int exitCode = EachRun.Do(set, terminal, (group, run) =>
        {
            PredictedDraws values = run.Summarise(null, null, terminal.Stop).Derive(parsed.GetRequiredValue(formulas));
            run.SaveDerived(values, quantiles.Probabilities(parsed), terminal.Stop);
            done.Add(group.Name);
            terminal.Warn(Undefined(values) is { } warning ? $"{warning} (In {GroupsText.Name([group.Name])}.)" : null);
        });
        if (done.Count > 0)
        {
            terminal.Out.WriteLine($"The summaries of {GroupsText.Count(done.Count)} are combined in {set.WriteDerived(done)}. "
                + "Their draws are in the runs' own folders.");
        }

        return exitCode;
    }
}
