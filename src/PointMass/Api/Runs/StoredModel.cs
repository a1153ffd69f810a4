using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Runs;
using PointMass.Sampling;

namespace PointMass;

/// <summary>The model and the data of a run, read from its own folder and compiled once, when first needed.</summary>
/// <param name="folder">The run's folder.</param>
/// <param name="manifest">Its <c>run.json</c>, at any time.</param>
/// <param name="plan">The compiled model, if the run was just made from it.</param>
internal sealed class StoredModel(RunFolder folder, RunManifest manifest, FitPlan? plan)
{
    private IPosterior? posterior = plan?.Posterior;
    private BoundData? data = plan?.Data;
    private IReadOnlyList<DataArray[]?>? initial;

    /// <summary>The compiled model, whatever it would monitor.</summary>
    public IPosterior Posterior => posterior ??= Compile();

    /// <summary>The compiled model, which keeps the columns that the run has, not those that a new fit would choose.</summary>
    /// <exception cref="InputException">The copies have been changed, or no draws can be added to those of the run.</exception>
    public FitPlan Plan => plan ??= MakePlan();

    /// <summary>Each chain's starting values by name; null in formats 1 and 2.</summary>
    public IReadOnlyList<DataArray[]?>? Initial =>
        initial ??= manifest.Inputs.Load(folder).Bound is { } bound ? BoundJson.Read(bound).Initial : null;

    /// <exception cref="InputException">The copies cannot be read, or have been changed.</exception>
    public (Model Model, BoundData Data) Load()
    {
        RunInputs inputs = manifest.Inputs.Load(folder);
        Model model = Model.Parse(inputs.Model, manifest.Settings.ModelName, folder.PathOf(RunFolder.ModelFile))
            .AsFitted(manifest.FirstFormat).Without(manifest.Settings.LeftOut);
        if (data is null && inputs.Bound is not null)
        {
            (data, initial) = BoundJson.Read(inputs.Bound);
        }

        return (model, data ??= Workers.OnDeepStack(() =>
        {
            // Formats 1 and 2 hold only the copies, with the rules by which to read them.
            var binding = DataBinding.Of(model.Syntax, inputs.Data.ToCatalog());
            NodeGraph graph = Unroller.Unroll(model.Syntax, binding);
            _ = manifest.Settings.Sampler is PmpmhSampler { Centre: { } centre } ? binding.Find(centre) : null;
            return binding.Keep(graph);
        }));
    }

    /// <summary>The times and labels of the draws. They can be summarised without, if the model or the data are lost.</summary>
    public ElementLabels Labels()
    {
        try
        {
            return (data ?? Load().Data).Labels;
        }
        catch (InputException)
        {
            return ElementLabels.None;
        }
    }

    /// <summary>A warning if the run's data would be read otherwise for a new fit; else null.</summary>
    public string? ReadingWarning() => manifest.Inputs.Bound is null && Load() is var (model, fitted)
        ? EarlierReading.Warning(model.Syntax, manifest.Inputs.Load(folder).Data, fitted)
        : null;

    private static IEnumerable<ExpressionSyntax> ExpressionsIn(StatementSyntax statement) => statement switch
    {
        LoopSyntax loop => loop.Body.SelectMany(ExpressionsIn),
        StochasticSyntax { Law: var law } relation =>
            relation.Parts.SelectMany(part => part.Descendants()).Where(part => part != law),
        _ => ((RelationSyntax)statement).Parts.SelectMany(part => part.Descendants()),
    };

    private Posterior Compile()
    {
        (Model model, BoundData bound) = Load();
        var sampler = manifest.Settings.Sampler;
        return Workers.OnDeepStack(() =>
            Sampling.Posterior.Compile(Unroller.Unroll(model.Syntax.For(sampler), bound), sampler, [], bound));
    }

    private FitPlan MakePlan()
    {
        (Model model, BoundData bound) = Load();
        RequireOneMeaning(model.Syntax);
        NodeGraph graph = Posterior.Graph;
        return new FitPlan(
            new Posterior(((Posterior)Posterior).Plan, [.. manifest.Settings.Columns.Variables.Select(FindMonitored)]),
            manifest.Settings,
            initial?.Select(arrays => arrays is null ? null : StartingValues.FromPosition(graph, arrays)).ToArray()
                ?? StartingValues.ForEachChain(graph, manifest.Inputs.Load(folder), manifest.Settings.Chains, warn: _ => { }))
        {
            Data = bound,
        };
    }

    // Version 0.2 extended the runs of 0.1 with its own meaning of NIMBLE's functions.
    private void RequireOneMeaning(ModelSyntax model)
    {
        if (manifest.FirstFormat == 2 && manifest.Inputs.Data.Files.Any(file => file.Rules == TableRules.Format1)
            && model.Model.SelectMany(ExpressionsIn).OfType<CallSyntax>()
                .FirstOrDefault(call => model.Vocabulary.FunctionOfR(call.Name) is not null) is { } changed)
        {
            throw changed.Place.Error($"version 0.1 gave {changed.Name} the arguments of JAGS, and version 0.2, which extended "
                + "this run, those of R. So its draws are of two posteriors, and none can be added. Start a new fit.");
        }
    }

    private MonitoredVariable FindMonitored(ColumnRange kept) =>
        MonitoredVariable.Find(Posterior.Graph, kept.Name) is { } found
        && found.Variable.Dimensions.SequenceEqual(kept.Dimensions)
            ? found with { Offsets = kept.Offsets }
            : throw new InputException(
                $"This version of PointMass does not give the model in {folder.Path} the '{kept.Name}' that its draws have, "
                + "so it cannot add to them. They can still be summarised and exported. For more draws, start a new fit.");
}
