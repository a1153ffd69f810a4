using PointMass.Adaptation;
using PointMass.Data;
using PointMass.Draws;
using PointMass.Runs;
using PointMass.Sampling;

namespace PointMass;

/// <summary>A compiled model with its settings: the part of a fit that is the same in memory and in a folder.</summary>
/// <param name="Posterior">The compiled model.</param>
/// <param name="Settings">The settings that the fit starts with.</param>
/// <param name="Initial">Each chain's starting values by node, or null.</param>
internal sealed record FitPlan(IPosterior Posterior, RunSettings Settings, IReadOnlyList<double[]?> Initial)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The account of each table of the data.</summary>
    public IReadOnlyList<TableAccount> Tables { get; init; } = [];

    /// <summary>The arrays that the model took.</summary>
    public required BoundData Data { get; init; }

    /// <exception cref="InputException">The model, the data or an option cannot be used.</exception>
    public static FitPlan Create(Model model, ModelData data, FitOptions options)
    {
        options.Validate();
        CompiledModel compiled = model.Compile(data, options);
        List<string> warnings = [.. compiled.Warnings];
        double[]?[] initial = StartingValues.ForEachChain(
            compiled.Posterior.Graph, options.InputsWith(model.Text ?? "", data), options.Chains,
            options.IgnoreUnknownNames ? warnings.Add : null);
        RunSettings settings = SettingsOf(model.Name, compiled.Posterior, options) with { LeftOut = compiled.LeftOut };
        return new FitPlan(compiled.Posterior, settings, initial)
        {
            Warnings = [.. warnings.Distinct()],
            Tables = compiled.Tables,
            Data = compiled.Data,
        };
    }

    public static RunSettings SettingsOf(string modelName, IPosterior posterior, FitOptions options) => new()
    {
        ModelName = modelName,
        Seed = options.SeedOrRandom(),
        Chains = options.Chains,
        Warmup = options.Warmup ?? posterior.DefaultWarmup,
        Draws = options.Draws,
        Thin = options.Thin,
        MostThin = options.HasNoLength ? FitLoop.UsualMostThin : null,
        Sampler = options.Sampler,
        Columns = new DrawColumns(posterior.Monitored),
        Monitor = options.Monitor is null ? null : [.. options.Monitor],
        UntilEss = options.UntilEss,
        MaxDraws = options.UntilEss is null
            ? null
            : options.MaxDraws ?? (int)Math.Min(100L * options.Draws, 1_000_000_000 / options.Chains),
    };

    /// <inheritdoc cref="RunInputs.Bound"/>
    public byte[] WriteBound() => BoundJson.Write(new BoundInputs(
        Data, [.. Initial.Select(values => values is null ? null : StartingValues.ToArrays(Posterior.Graph, values))]));

    public ChainRunner RunnerFor(RunSettings settings) => new(Posterior, settings, Initial);

    public FitResult FitInMemory(int threads, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        FitRound last = new FitLoop(RunnerFor, threads, progress, cancellation) { Labels = () => Data.Labels }
            .Run(new MemoryFit(Settings), Settings);
        var faults = FamilyChoice.Warnings(last.Statuses.SelectMany(status => status?.Families ?? []));
        return new FitResult(last.Settings, last.Draws, last.Summaries, last.Statuses) { Warnings = [.. Warnings, .. faults] };
    }
}
