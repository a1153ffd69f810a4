using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class CheckCommand : Command
{
    public CheckCommand(Terminal terminal)
        : base("check",
            "Compile a model with its data, and show its series, its parameters, their moves and how each table was read.")
    {
        var inputs = new ModelArguments(this);
        var groups = new GroupArguments(this, inputs);
        Option<bool> noObservations = FitFlags.NoObservationsFlag();
        Add(noObservations);
        var sampler = new SamplerFlags(this);
        SetAction(parsed =>
        {
            var options =
                new FitOptions { Sampler = sampler.Read(parsed), AllowNoObservations = parsed.GetValue(noObservations) };
            Model model = inputs.LoadModel(parsed);
            if (groups.IsMany(parsed))
            {
                return CheckEach(model, groups.Load(parsed), options, terminal);
            }

            ModelDescription found = model.DescribeFit(inputs.LoadData(parsed), options);
            terminal.Out.WriteLine($"{model.Name} compiles.");
            Show(found, terminal.Out);
            terminal.Warn(found.Warnings);
            return Tool.Success;
        });
    }

    /// <summary>Compiles every group, and shows the first that compiles in full.</summary>
    private static int CheckEach(
        Model model, IReadOnlyDictionary<string, ModelData> groups, FitOptions options, Terminal terminal)
    {
        var compiled = new List<(string Group, ModelDescription Found)>();
        var failures = new List<(string Group, string Error)>();
        foreach ((string name, ModelData data) in groups)
        {
            terminal.Stop.ThrowIfCancellationRequested();
            try
            {
                compiled.Add((name, model.DescribeFit(data, options)));
            }
            catch (InputException refusal)
            {
                failures.Add((name, refusal.Message));
            }
        }

        if (compiled is [var first, ..])
        {
            terminal.Out.WriteLine(
                $"{model.Name} compiles for {compiled.Count:N0} of {GroupsText.Count(groups.Count)}. "
                + $"This is {GroupsText.Name([first.Group])}.");
            Show(first.Found, terminal.Out);
        }

        terminal.Warn(
            from one in compiled
            from warning in one.Found.Warnings
            group one.Group by warning into names
            select $"{names.Key} (In {GroupsText.Name([.. names])}.)");
        return GroupsText.ShowFailures(failures, groups.Count, terminal);
    }

    private static void Show(ModelDescription found, TextWriter output)
    {
        var observed = found.Observed.Select(data => $"{data.Key} ({data.Value:N0})");
        output.WriteLine($"Observed: {string.Join(", ", observed.DefaultIfEmpty("none"))}");
        Show("Series", [.. found.Unknowns.Where(unknown => unknown.Lags.Count > 0)], output);
        Show("Parameters and other unknowns", [.. found.Unknowns.Where(unknown => unknown.Lags.Count == 0)], output);
        if (found.MoveFamilies.Count > 0)
        {
            output.WriteLine();
            output.WriteLine("Moves, until warm-up finds otherwise:");
            output.WriteLine(string.Join(Environment.NewLine, found.MoveFamilies.Select(line => $"  {line}")));
        }

        foreach (string table in found.Tables)
        {
            output.WriteLine();
            output.WriteLine(table);
        }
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
