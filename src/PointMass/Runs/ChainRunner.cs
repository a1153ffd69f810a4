using System.Diagnostics;
using PointMass.Draws;
using PointMass.Sampling;

namespace PointMass.Runs;

/// <summary>Brings chains up to the draws that the settings ask for, each from where its store left it.</summary>
/// <param name="posterior">The compiled model.</param>
/// <param name="settings">The run's settings.</param>
/// <param name="initial">Starting values by node, or null.</param>
internal sealed class ChainRunner(IPosterior posterior, RunSettings settings, double[]? initial)
{
    /// <summary>Checkpoints start often and thin out, so that a crash costs a small share of the work at any length.</summary>
    private const double FirstSaveSeconds = 0.25, LongestSaveGapSeconds = 30;

    /// <summary>The gap between checkpoints is at least this many times what one costs.</summary>
    private const double WorkPerSave = 50;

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
                using IChain chain =
                    posterior.CreateChain(new ChainSettings(settings.Seed, open[i].Number, settings.Warmup, share, initial));
                double[] row = new double[settings.Columns.Count];
                ChainStatus status = Begin(chain, open[i], row, fraction => meter.WarmingUp(i, fraction), stop.Token);
                Sample(chain, open[i], row, status, iterations => meter.Sampling(i, iterations), stop.Token);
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

    private ChainStatus Begin(IChain chain, IChainStore store, double[] row, Action<double> progress, CancellationToken stop)
    {
        if (store.Status is { } saved)
        {
            store.Restore(settings, chain);
            return saved;
        }

        long start = Stopwatch.GetTimestamp();
        chain.WarmUp(progress, stop);
        var status = new ChainStatus(0, Stopwatch.GetElapsedTime(start).TotalSeconds, 0, chain.Moves);
        row[0] = chain.Read(row.AsSpan(1));
        store.Start(settings, row);
        store.Save(chain, status, stopping: false);
        return status;
    }

    private void Sample(
        IChain chain, IChainStore store, double[] row, ChainStatus begun, Action<long> progress, CancellationToken stop)
    {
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
            store.Save(chain, new ChainStatus(iterations, begun.WarmupSeconds, seconds, chain.Moves), stopping);
        }
    }
}
