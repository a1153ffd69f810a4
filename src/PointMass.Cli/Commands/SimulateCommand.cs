using System.CommandLine;

namespace PointMass.Cli.Commands;

internal sealed class SimulateCommand : Command
{
    public SimulateCommand(Terminal terminal)
        : base("simulate", "Draw states and data from a model. Parameters are given with --set, or drawn from their priors.")
    {
        var inputs = new ModelArguments(this);
        var steps = new Flag("--steps", "T", "The length of the series, where the loops end at length(y). [default: as in DATA]");
        var observe = new Flag("--observe", "y,z", "The variables that make the data. [default: those on which nothing depends]");
        var seed = new Flag("--seed", "S", "Fixes the values. [default: picked at random]");
        var destination =
            new Flag("--out", "FILE", "A .csv file, or .json for arrays of any shape. [default: CSV on standard output]");
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace the file if it exists." };
        Array.ForEach<Option>([steps, observe, seed, destination, overwrite], Add);
        SetAction(parsed =>
        {
            string? path = destination.Text(parsed);
            if (path is not null && (string.IsNullOrWhiteSpace(path) || (Path.Exists(path) && !parsed.GetValue(overwrite))))
            {
                throw new UsageException(
                    $"--out needs a new file's name, which '{path}' is not. To replace a file, add --overwrite.");
            }

            var options =
                new SimulationOptions { Steps = steps.Count(parsed), Observe = observe.Names(parsed), Seed = seed.Whole(parsed) };
            Simulation simulation = inputs.LoadModel(parsed).Simulate(inputs.LoadData(parsed), options);
            IReadOnlyList<string> left = path is null ? simulation.WriteCsv(terminal.Out) : Save(simulation, path);
            terminal.Note($"Simulated with seed {simulation.Seed}.");
            if (left.Count > 0)
            {
                terminal.Warn($"A fit also needs {string.Join(", ", left)}, for which the table has no place. "
                    + "Give them again, or write JSON.");
            }
        });
    }

    private static IReadOnlyList<string> Save(Simulation simulation, string path)
    {
        if (path.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            using FileStream file = File.Create(path);
            simulation.WriteJson(file);
            return [];
        }

        // The table may be refused, and then no file should be touched.
        using var table = new StringWriter();
        IReadOnlyList<string> left = simulation.WriteCsv(table);
        File.WriteAllText(path, table.ToString());
        return left;
    }
}
