using PointMass.Draws;
using PointMass.Graph;
using PointMass.Prediction;
using PointMass.Runs;

namespace PointMass;

/// <summary>Data drawn from a model, with the parameters and states behind them. Immutable.</summary>
public sealed class Simulation
{
    private readonly SimulatedValues values;

    internal Simulation(Model model, ModelData given, SimulationOptions options)
    {
        SimulationOptions.RequireSteps(options.Steps);
        Seed = options.Seed ?? Random.Shared.Next(1, 1_000_000_000);
        values = Workers.OnDeepStack(() => Simulator.Run(
            model.Syntax, DataBinding.Of(model.Syntax, given.Inputs.ToCatalog()), options.Steps, options.Observe, Seed));
        Data = new ModelData(DataInputs.None with { Arrays = values.Data });
    }

    /// <summary>The seed, which repeats the simulation.</summary>
    public long Seed { get; }

    /// <summary>The observations, covariates and constants, ready to fit. The parameters and states are left out.</summary>
    public ModelData Data { get; }

    /// <summary>The values of one variable, observed or not, in column-major order.</summary>
    /// <exception cref="KeyNotFoundException">The simulation has no such variable.</exception>
    public double[] GetValues(string variable) =>
        values.Data.Concat(values.Truth).FirstOrDefault(array => array.Name == variable) is { } found
        ? [.. found.Values]
        : throw new KeyNotFoundException($"'{variable}' is not in the simulation.");

    /// <summary>Writes a table that a fit reads, with the parameters and states under names such as <c>true_x</c>.</summary>
    /// <returns>
    /// The names of the given constants and arrays that a fit also needs, because the table has no place for them.
    /// </returns>
    /// <exception cref="InputException">The observations do not make one table.</exception>
    public IReadOnlyList<string> WriteCsv(TextWriter writer) => SimulationFiles.WriteCsv(values, writer);

    /// <summary>
    /// Writes JSON that a fit reads. It holds arrays of any shape, with the same names as <see cref="WriteCsv"/>.
    /// </summary>
    public void WriteJson(Stream stream) => SimulationFiles.WriteJson(values, stream);
}
