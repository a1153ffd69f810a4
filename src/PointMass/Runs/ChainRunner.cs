using System.Diagnostics;
using PointMass.Draws;
using PointMass.Moves;
using PointMass.Sampling;

namespace PointMass.Runs;

/// <summary>Brings chains up to the draws that the settings ask for, each from where its store left it.</summary>
/// <param name="posterior">The compiled model.</param>
/// <param name="settings">The run's settings.</param>
/// <param name="initial">Each chain's starting values by node, or null.</param>
internal sealed class ChainRunner(IPosterior posterior, RunSettings settings, IReadOnlyList<double[]?>? initial)
{
    /// <summary>Checkpoints start often and thin out, so that a crash costs a small share of the work at any length.</summary>
    private const double FirstSaveSeconds = 0.25, LongestSaveGapSeconds = 30;

    /// <summary>The gap between checkpoints is at least this many times what one costs.</summary>
    private const double WorkPerSave = 50;

    /// <summary>Iterations. A shorter warm-up often chooses dearer moves than it needs.</summary>
    private const int ShortestPilot = 500;

    public static bool IsDone(IChainStore store, RunSettings settings) => store.Status?.Iterations >= settings.Iterations;

    /// <summary>
    /// Runs the chains that are not done. If one fails, or on cancellation, the others save their state and stop.
    /// </summary>
    public void Run(
        IReadOnlyList<IChainStore> stores, int threads, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        IChainStore[] open = [.. stores.Where(store => !IsDone(store, settings))];
        var meter = new ProgressMeter(open, settings, progress);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Workers.ForOnDeepStacks(open.Length, threads, i =>
        {
            try
            {
                stop.Token.ThrowIfCancellationRequested();
                int share = Math.Max(1, (threads + open.Length - 1 - i) / open.Length);
                var own = new ChainSettings(settings.Seed, open[i].Number, settings.Warmup, share, initial?[open[i].Number - 1]);
                using IChain chain =
                    Restore(open[i], own) ?? WarmUp(open[i], own, fraction => meter.WarmingUp(i, fraction), stop.Token);
                Sample(chain, open[i], iterations => meter.Sampling(i, iterations), stop.Token);
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                // Whatever asked for the stop is what the caller should hear of.
            }
            catch
            {
                stop.Cancel();
                throw;
            }
        });
        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Hands a chain on if it gets ready, and disposes of it otherwise.</summary>
    private IChain? Create(ChainSettings own, Func<IChain, bool> getReady)
    {
        IChain chain = posterior.CreateChain(own);
        bool isReady = false;
        try
        {
            isReady = getReady(chain);
            return isReady ? chain : null;
        }
        finally
        {
            if (!isReady)
            {
                chain.Dispose();
            }
        }
    }

    private IChain? Restore(IChainStore store, ChainSettings own) =>
        store.Status is null ? null : Create(own, chain => store.TryRestore(settings, chain));

    /// <summary>
    /// Warms up a new chain, or one that goes on from the store's draws. Warm-up is thrown away, so the draws that follow are as
    /// valid as the earlier ones, wherever it starts and whatever moves it chooses.
    /// </summary>
    private IChain WarmUp(IChainStore store, ChainSettings own, Action<double> progress, CancellationToken stop)
    {
        Restart? restart = store.FindRestart(settings);
        ChainStatus before = restart?.Status ?? ChainStatus.None;
        own = own with { EarlierIterations = before.Iterations };
        long start = Stopwatch.GetTimestamp();
        bool TryWarmUp(IChain chain, bool mayFail)
        {
            try
            {
                progress(0);
                chain.WarmUp(progress, stop);
            }
            catch (InputException) when (mayFail)
            {
                // Rounding can put a draw on a bound, and part of a draw may not be enough to find the rest from.
                return false;
            }

            double seconds = before.WarmupSeconds + Stopwatch.GetElapsedTime(start).TotalSeconds;
            double[] row = new double[settings.Columns.Count];
            row[0] = chain.Read(row.AsSpan(1));
            store.Start(settings, row);
            var begun = before with { Start = restart is null ? chain.Start : before.Start, Reexpressed = chain.Reexpressed };
            begun = begun with { WarmupSeconds = seconds, Moves = chain.Moves, Families = chain.Families, Search = chain.Search };
            store.Save(chain, begun, stopping: false);
            return true;
        }

        double[]? position = restart is null ? null : StartingValues.FromPosition(posterior.Graph, restart.Position);
        bool goesOn = settings.Update is { SharesWarmup: true };
        ChainSettings? hoped = position is not null ? own with { Initial = position }
            : goesOn ? own with { Pilot = PilotFor(own) }
            : null;
        return (hoped is null ? null : Create(hoped, chain => TryWarmUp(chain, mayFail: true)))
            ?? Create(goesOn ? own with { Initial = null } : own, chain => TryWarmUp(chain, mayFail: false))!;
    }

    /// <summary>
    /// The pilot starts in the posterior, so half a warm-up serves it. The earlier run had some 50 effective draws
    /// a chain at least, so the burn-in spans two of those or more.
    /// </summary>
    private Pilot PilotFor(ChainSettings own) => new(
        own with
        {
            Number = settings.Chains + 1,
            Warmup = Math.Max(settings.Warmup / 2, Math.Min(settings.Warmup, ShortestPilot)),
            Initial = initial?[0],
            IsNearPosterior = true,
            SearchObstacle = settings.Update!.SearchObstacle,
        },
        (int)Math.Min(settings.Iterations / 25, settings.Warmup),
        settings.Update!.Mixes.ElementAtOrDefault(own.Number - 1) ?? []);

    private void Sample(IChain chain, IChainStore store, Action<long> progress, CancellationToken stop)
    {
        ChainStatus begun = store.Status!;
        double[] row = new double[settings.Columns.Count];
        var clock = Stopwatch.StartNew();
        long iterations = begun.Iterations;
        double nextSave = FirstSaveSeconds, nextReport = 0;
        while (iterations < settings.Iterations && !stop.IsCancellationRequested)
        {
            chain.Advance();
            if (++iterations % settings.Thin == 0)
            {
                row[0] = chain.Read(row.AsSpan(1));
                store.Append(row);
            }

            double now = clock.Elapsed.TotalSeconds;
            if (now >= nextReport)
            {
                progress(iterations);
                nextReport = now + ProgressMeter.GapSeconds;
            }

            if (now >= nextSave && iterations < settings.Iterations)
            {
                Save(stopping: false);
                nextSave =
                    now + Math.Max(Math.Min(2 * now, LongestSaveGapSeconds), WorkPerSave * (clock.Elapsed.TotalSeconds - now));
            }
        }

        Save(stopping: true);
        progress(iterations);

        void Save(bool stopping)
        {
            double seconds = begun.SamplingSeconds + clock.Elapsed.TotalSeconds;

            // An unbroken chain knows all its own concerns. One that warmed up again also keeps those of its earlier draws.
            Concern[] concerns = [.. chain.Concerns.Union(begun.Segments.Count > 0 ? begun.Concerns : [])];
            var status =
                begun with { Iterations = iterations, SamplingSeconds = seconds, Moves = chain.Moves, Concerns = concerns };
            store.Save(chain, stopping ? status with { Mass = chain.ReadMass() } : status, stopping);
        }
    }
}
