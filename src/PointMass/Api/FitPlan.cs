using PointMass.Diagnostics;
using PointMass.Draws;
using PointMass.Runs;
using PointMass.Sampling;

namespace PointMass;

/// <summary>A compiled model with its settings: the part of a fit that is the same in memory and in a folder.</summary>
internal sealed record FitPlan(IPosterior Posterior, RunSettings Settings, double[]? Initial)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <exception cref="InputException">The model, the data or an option cannot be used.</exception>
    public static FitPlan Create(Model model, ModelData data, FitOptions options)
    {
        options.Validate();
        CompiledModel compiled = model.Compile(data, options.Sampler, options.Monitor);
        return Create(model.Name, compiled.Posterior, options) with { Warnings = compiled.Warnings };
    }

    public static FitPlan Create(string modelName, IPosterior posterior, FitOptions options)
    {
        var settings = new RunSettings
        {
            ModelName = modelName,
            Seed = options.SeedOrRandom(),
            Chains = options.Chains,
            Warmup = options.Warmup ?? posterior.DefaultWarmup,
            Draws = options.Draws,
            Thin = options.Thin,
            Sampler = options.Sampler,
            Columns = new DrawColumns(posterior.Monitored),
            Monitor = options.Monitor is null ? null : [.. options.Monitor],
            UntilEss = options.UntilEss,
            MaxDraws = options.UntilEss is null
                ? null
                : options.MaxDraws ?? (int)Math.Min(100L * options.Draws, 1_000_000_000 / options.Chains),
        };
        DataInputs initial = options.Initial?.Inputs ?? DataInputs.None;
        return new FitPlan(
            posterior, settings, initial.IsEmpty ? null : StartingValues.Bind(posterior.Graph, initial.ToCatalog()));
    }

    /// <summary>The settings for a further round towards the target effective sample size; null if none is called for.</summary>
    public static RunSettings? NextRound(RunSettings settings, FitResult result) =>
        settings is { UntilEss: { } target, MaxDraws: { } limit } && settings.Draws < limit
        && Convergence.DrawsNeeded(result.Summaries, settings.Draws, target) is { } needed
            ? settings with { Draws = Math.Min(needed, limit) }
            : null;

    public FitResult FitInMemory(int threads, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        MemoryChainStore[] stores =
            [.. Enumerable.Range(1, Settings.Chains).Select(chain => new MemoryChainStore(chain, Settings.Columns.Count))];
        for (RunSettings settings = Settings; ;)
        {
            new ChainRunner(Posterior, settings, Initial).Run(stores, threads, progress, cancellation);
            var draws = new MemoryDraws(settings.Columns, Array.ConvertAll(stores, store => store.Rows));
            List<NodeSummary> summaries = SummaryTable.Compute(draws, threads, progress, cancellation);
            var result = new FitResult(settings, draws, summaries, Array.ConvertAll(stores, store => store.Status))
            {
                Warnings = Warnings,
            };
            if (NextRound(settings, result) is not { } next)
            {
                return result;
            }

            settings = next;
        }
    }
}
