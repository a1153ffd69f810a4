using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Runs;
using PointMass.Sampling;

namespace PointMass;

/// <summary>The model and the data of a run, read from its own copies and compiled once, when first needed.</summary>
/// <param name="folder">The run's folder.</param>
/// <param name="manifest">Its <c>run.json</c>, at any time.</param>
/// <param name="plan">The compiled model, if the run was just made from it.</param>
internal sealed class StoredModel(RunFolder folder, RunManifest manifest, FitPlan? plan)
{
    private IPosterior? posterior = plan?.Posterior;

    /// <summary>The compiled model, whatever it would monitor.</summary>
    public IPosterior Posterior => posterior ??= Compile();

    /// <summary>The compiled model, which keeps the columns that the run has, not those that a new fit would choose.</summary>
    /// <exception cref="InputException">The copies have been changed, or the model no longer has those columns.</exception>
    public FitPlan Plan => plan ??= new FitPlan(
        new Posterior(((Posterior)Posterior).Plan, [.. manifest.Settings.Columns.Variables.Select(FindMonitored)]),
        manifest.Settings,
        StartingValues.ForEachChain(Posterior.Graph, manifest.Inputs.Load(folder), manifest.Settings.Chains, warn: _ => { }));

    /// <exception cref="InputException">The copies cannot be read, or have been changed.</exception>
    public (Model Model, ModelData Data) Load()
    {
        RunInputs inputs = manifest.Inputs.Load(folder);
        Model model = Model.Parse(inputs.Model, manifest.Settings.ModelName, folder.PathOf(RunFolder.ModelFile));
        return (model, new ModelData(inputs.Data));
    }

    /// <summary>A warning if the run's data would be read otherwise for a new fit; else null.</summary>
    public string? ReadingWarning() => manifest.Inputs.Data.Files.Any(file => file.Rules == TableRules.Format1)
        ? EarlierReading.Warning(Load().Data.Inputs, DataVariables.Given(Posterior.Graph).Select(variable => variable.Name))
        : null;

    private IPosterior Compile()
    {
        (Model model, ModelData data) = Load();
        var options = new FitOptions { Sampler = manifest.Settings.Sampler, Monitor = [], AllowNoObservations = true };
        return model.Compile(data, options).Posterior;
    }

    private MonitoredVariable FindMonitored(ColumnRange kept) =>
        MonitoredVariable.Find(Posterior.Graph, kept.Name) is { } found
        && found.Variable.Dimensions.SequenceEqual(kept.Dimensions)
            ? found with { Offsets = kept.Offsets }
            : throw new InputException(
                $"This version of PointMass does not give the model in {folder.Path} the '{kept.Name}' that its draws have, "
                + "so it cannot add to them. They can still be summarised and exported. For more draws, start a new fit.");
}
