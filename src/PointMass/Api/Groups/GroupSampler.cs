using System.Diagnostics;
using PointMass.Draws;
using PointMass.Runs;

namespace PointMass;

/// <summary>
/// Samples many runs from one queue of chains, so that the threads stay busy to the end however few or unequal the groups are.
/// The thread that ends a run's last chain summarises it. Only the runs in hand are held in memory.
/// </summary>
/// <param name="report">Whether to write each run's report.</param>
/// <param name="progress">Told the share done of all chains.</param>
/// <param name="cancellation">Stops the chains.</param>
internal sealed class GroupSampler(bool report, IProgress<FitProgress>? progress, CancellationToken cancellation)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock counting = new();
    private readonly TimeLeft timeLeft = new();
    private double chainsDone, nextReport;
    private int chainsInAll;

    /// <summary>Whatever goes wrong with one group, a fault of ours included, is news about that group alone.</summary>
    public static string Explain(Exception failure) => failure is InputException or IOException or UnauthorizedAccessException
        ? failure.Message
        : $"PointMass failed, through no fault of your input: {failure.Message} ({failure.GetType().Name})";

    public void Sample(IEnumerable<Group> groups, int threads)
    {
        List<(Fitting Fit, int Chain)> queue = [];
        foreach (Group group in groups.Where(IsOpen))
        {
            var fit = new Fitting(group);
            Attempt(fit, () => fit.ChainsLeft = RunManifest.Read(group.Run).Settings.Chains);
            queue.AddRange(Enumerable.Range(1, fit.ChainsLeft).Select(chain => (fit, chain)));
        }

        chainsInAll = queue.Count;
        int share = Math.Max(1, threads / Math.Max(1, queue.Count));
        Workers.ForOnDeepStacks(queue.Count, threads, job =>
        {
            (Fitting fit, int chain) = queue[job];
            var meter = new ChainMeter(this);
            Attempt(fit, () => fit.Open().SampleChain(chain, share, meter, cancellation));
            meter.Reach(1);
            if (fit.EndChain())
            {
                Attempt(fit, () => Finish(fit, share));
                fit.Close();
            }
        });
    }

    private bool IsOpen(Group group) =>
        group.HasRun && (GroupOutcome.Read(group).Trust is null || (report && !File.Exists(group.Run.Report)));

    private void Finish(Fitting fit, int threads)
    {
        Run run = fit.Open();
        FitResult result = run.Sample(threads, null, cancellation);
        if (run.SummaryFailure is { } failure)
        {
            // The combined table is made from that file.
            throw failure;
        }

        if (report)
        {
            run.WriteReport(result, cancellation);
        }

        GroupOutcome.WriteFinished(fit.Group, run.Draws, result.Verdict, result.Summaries);
    }

    private void Attempt(Fitting fit, Action work)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            if (!fit.HasFailed)
            {
                work();
            }
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            fit.HasFailed = true;
            GroupOutcome.WriteFailed(fit.Group, Explain(failure));
        }
    }

    private void Add(double chains)
    {
        lock (counting)
        {
            double now = clock.Elapsed.TotalSeconds, fraction = Math.Min(1, (chainsDone += chains) / chainsInAll);
            if (now >= nextReport)
            {
                nextReport = now + ProgressMeter.GapSeconds;
                progress?.Report(new FitProgress(FitStage.Sampling, fraction, timeLeft.Estimate(now, fraction)));
            }
        }
    }

    /// <summary>A group on its way through the queue. Its chains share one compiled model.</summary>
    private sealed class Fitting(Group group)
    {
        private readonly Lock turn = new();
        private Run? run;

        public Group Group => group;

        public int ChainsLeft { get; set; }

        public bool HasFailed { get; set; }

        public Run Open()
        {
            lock (turn)
            {
                // Once its plan is compiled, sampling a chain only reads the run.
                run ??= Run.Open(group.Run.Path);
                _ = run.Plan;
                return run;
            }
        }

        /// <summary>Whether that was the last.</summary>
        public bool EndChain()
        {
            lock (turn)
            {
                return --ChainsLeft == 0;
            }
        }

        public void Close() => run = null;
    }

    private sealed class ChainMeter(GroupSampler all) : IProgress<FitProgress>
    {
        private double reached;

        public void Report(FitProgress value) => Reach(value.Fraction);

        public void Reach(double fraction)
        {
            all.Add(fraction - reached);
            reached = fraction;
        }
    }
}
