using PointMass.Data;
using PointMass.Diagnostics;
using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>What a fit has when all its chains have the draws that its settings ask for.</summary>
internal sealed record FitRound(
    RunSettings Settings, IDraws Draws, IReadOnlyList<NodeSummary> Summaries, IReadOnlyList<ChainStatus?> Statuses);

/// <summary>Where a fit keeps its chains and its results: in memory or in a folder.</summary>
internal interface IFitStore
{
    IReadOnlyList<IChainStore> Chains { get; }

    IDraws ReadDraws(RunSettings settings, int threads);

    /// <summary>Records a round, and the settings of the next one, which are its own if it is the last.</summary>
    void EndRound(FitRound round, RunSettings next);
}

/// <summary>The loop of every fit: sample, summarise, and go on while a target or a rough verdict calls for more.</summary>
/// <param name="runnerFor">Gives the compiled model's runner. It is not called unless there is something to sample.</param>
/// <param name="threads">The most threads to use.</param>
/// <param name="progress">Told how far the fit has come.</param>
/// <param name="cancellation">Stops the chains.</param>
internal sealed class FitLoop(
    Func<RunSettings, ChainRunner> runnerFor, int threads, IProgress<FitProgress>? progress, CancellationToken cancellation)
{
    /// <summary>A fit with no length set makes at most this many times the usual iterations.</summary>
    public const int UsualMostThin = 8;

    /// <summary>Gives the times and labels for the summary.</summary>
    public Func<ElementLabels> Labels { get; init; } = () => ElementLabels.None;

    public FitRound Run(IFitStore store, RunSettings settings)
    {
        while (true)
        {
            Sample(store.Chains, settings);
            IDraws draws = store.ReadDraws(settings, threads);
            List<NodeSummary> summaries = SummaryTable.Compute(draws, threads, progress, Labels(), cancellation);
            var round = new FitRound(settings, draws, summaries, [.. store.Chains.Select(chain => chain.Status)]);
            RunSettings? next = NextSettings(round);
            store.EndRound(round, next ?? settings);
            if (next is null)
            {
                return round;
            }

            foreach (IChainStore chain in next.Thin > settings.Thin ? store.Chains : [])
            {
                chain.Thin(next, next.Thin / settings.Thin);
            }

            settings = next;
        }
    }

    /// <summary>The loop's first step alone, for some chains of a fit whose others are sampled elsewhere.</summary>
    public void Sample(IReadOnlyList<IChainStore> chains, RunSettings settings)
    {
        if (!chains.All(chain => ChainRunner.IsDone(chain, settings)))
        {
            runnerFor(settings).Run(chains, threads, progress, cancellation);
        }
    }

    /// <summary>More draws cannot soon mend chains that disagree widely, or what a chain had concerns about.</summary>
    private static RunSettings? Thinned(FitRound round)
    {
        RunSettings settings = round.Settings;
        int most = (settings.MostThin ?? 0) / settings.Thin;
        return most > 1 && round.Statuses.All(status => status is { Concerns: [] })
            && Convergence.Judge(round.Summaries, settings.Chains, settings.Draws) is { SuggestedDraws: { } draws } verdict
            && (verdict.Trust == Trust.Rough || Convergence.MayMend(round.Summaries, most))
            ? settings with { Thin = settings.Thin * Math.Min(most, (draws + settings.Draws - 1) / settings.Draws) }
            : null;
    }

    private static RunSettings? NextSettings(FitRound round) =>
        round.Settings is { UntilEss: { } target, MaxDraws: { } limit } settings && settings.Draws < limit
        && Convergence.DrawsNeeded(round.Summaries, settings.Draws, target) is { } needed
            ? settings with { Draws = Math.Min(needed, limit) }
            : Thinned(round);
}
