using System.Diagnostics;

namespace PointMass.Runs;

/// <summary>Adds up the chains' progress, and passes it on a few times a second, one call at a time.</summary>
internal sealed class ProgressMeter
{
    public const double GapSeconds = 0.1;

    private readonly IProgress<FitProgress>? listener;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock counting = new();
    private readonly TimeLeft timeLeft = new();
    private readonly double[] done;
    private readonly double warmup, total;
    private double nextReport;

    public ProgressMeter(IChainStore[] chains, RunSettings settings, IProgress<FitProgress>? listener)
    {
        this.listener = listener;
        warmup = settings.Warmup;
        total = chains.Length * (warmup + settings.Iterations);
        done = new double[chains.Length];
        for (int i = 0; i < done.Length; i++)
        {
            done[i] = chains[i].Status is { } status ? warmup + status.Iterations : 0;
        }
    }

    /// <summary>A chain that has done none of its warm-up is looking for its start.</summary>
    public void WarmingUp(int chain, double fraction) =>
        Report(chain, fraction > 0 ? FitStage.WarmingUp : FitStage.Starting, warmup * Math.Clamp(fraction, 0, 1));

    public void Sampling(int chain, long iterations) => Report(chain, FitStage.Sampling, warmup + iterations);

    private void Report(int chain, FitStage stage, double iterations)
    {
        if (listener is null)
        {
            return;
        }

        lock (counting)
        {
            done[chain] = iterations;
            double now = clock.Elapsed.TotalSeconds, sum = done.Sum();
            if (now >= nextReport || sum >= total)
            {
                nextReport = now + GapSeconds;
                listener.Report(new FitProgress(stage, sum / total, timeLeft.Estimate(now, sum / total)));
            }
        }
    }
}
