using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class CheckCommand : Command
{
    public CheckCommand(Terminal terminal)
        : base("check", "Compile a model with its data, and show its series, its parameters and the moves for each.")
    {
        var inputs = new ModelArguments(this);
        Option<bool> noObservations = FitFlags.NoObservationsFlag();
        Add(noObservations);
        var sampler = new SamplerFlags(this);
        SetAction(parsed =>
        {
            var options =
                new FitOptions { Sampler = sampler.Read(parsed), AllowNoObservations = parsed.GetValue(noObservations) };
            Model model = inputs.LoadModel(parsed);
            ModelDescription found = model.DescribeFit(inputs.LoadData(parsed), options);
            terminal.Out.WriteLine($"{model.Name} compiles.");
            var observed = found.Observed.Select(data => $"{data.Key} ({data.Value:N0})");
            terminal.Out.WriteLine($"Observed: {string.Join(", ", observed.DefaultIfEmpty("none"))}");
            Show("Series", [.. found.Unknowns.Where(unknown => unknown.Lags.Count > 0)], terminal.Out);
            Show("Parameters and other unknowns", [.. found.Unknowns.Where(unknown => unknown.Lags.Count == 0)], terminal.Out);
            terminal.Warn(found.Warnings);
        });
    }

    private static void Show(string title, UnknownDescription[] unknowns, TextWriter output)
    {
        output.WriteLine();
        output.WriteLine(unknowns is [] ? $"{title}: none" : $"{title}:");
        var table = new TextTable(textColumns: 5, indent: "  ");
        foreach (UnknownDescription unknown in unknowns)
        {
            table.Add(
                unknown.Name,
                $"{unknown.Count:N0} {(unknown.IsInteger ? "integer" : "real")}",
                unknown.Lags.Count == 0 ? "" : $"{(unknown.Lags.Count == 1 ? "lag" : "lags")} {string.Join(", ", unknown.Lags)}",
                unknown.Bounds.Length == 0 ? "" : $"in {unknown.Bounds}",
                $"moves: {unknown.Moves}");
            if (unknown.Reason.Length > 0)
            {
                table.AddNote($"    {unknown.Reason}");
            }
        }

        table.WriteTo(output);
    }
}
