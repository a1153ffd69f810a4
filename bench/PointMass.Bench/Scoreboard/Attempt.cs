using PointMass.Sampling;
using PointMass.Switches;
using PointMass.Tests.Sampling;

namespace PointMass.Bench.Scoreboard;

internal enum Outcome
{
    /// <summary>The verdict is good, and the fit agrees with the reference if there is one.</summary>
    Right,

    /// <summary>The verdict is not good.</summary>
    Flagged,

    /// <summary>The fit was refused, met a fault in a move, or took more work than it was allowed.</summary>
    Failed,

    /// <summary>The verdict is good, and the fit disagrees with the reference.</summary>
    Wrong,
}

/// <summary>One default fit of a case.</summary>
/// <param name="Outcome">How it ended.</param>
/// <param name="Error">The largest error of a mean or an sd, as a share of what chance allows it.</param>
/// <param name="Ess">The least bulk effective sample size; 1 for a fit that failed.</param>
/// <param name="Work">What all chains counted, in rough processor cycles.</param>
internal sealed record Attempt(Outcome Outcome, double Error, double Ess, double Work)
{
    // A mean may be off by this many standard errors and this share of an sd, and an sd by this factor.
    private const double Errors = 5, ShareOfSd = 0.05, SdFactor = 1.4;

    public double WarmupWork { get; init; }

    public double CpuSeconds { get; init; }

    /// <summary>The names of the moves that each chain ended up with.</summary>
    public string[][] Mixes { get; init; } = [];

    public Mechanism[] Used { get; init; } = [];

    /// <summary>Effective draws for each billion of work.</summary>
    public double Rate => 1e9 * Ess / Work;

    public static Attempt Run(Case subject, int seed, SamplerSetup setup, double mostWork) => Draws.Workers.OnDeepStack(() =>
    {
        var (reference, before) = (subject.Contents.Answer, Environment.CpuUsage.TotalTime);
        string[]? monitor = reference is [] ? null : [.. reference.Select(known => known.Name.Split('[')[0]).Distinct()];
        var meter = new WorkMeter(mostWork);
        try
        {
            var graph = Model.Parse(subject.Contents.Text).Unroll(subject.Contents.Data.Inputs.ToCatalog());
            var plan = SamplerPlan.Compile(graph, new AutoSampler(), setup: setup);
            var fit = meter.Fit(new Posterior(plan, MonitorList.Read(plan.Graph, monitor, warn: null)), seed);
            double error = reference.Select(known => ErrorOf(fit[known.Name], known)).DefaultIfEmpty().Max();
            var outcome = fit.Verdict.Trust != Trust.Good ? Outcome.Flagged : error > 1 ? Outcome.Wrong : Outcome.Right;
            double ess = fit.Summaries.Select(node => node.BulkEss).Where(ess => ess > 0).DefaultIfEmpty(1).Min();
            return new Attempt(outcome, error, ess, meter.Work)
            {
                WarmupWork = meter.WarmupWork,
                CpuSeconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds,
                Mixes = [.. fit.Statuses.Select(status => status!.Moves.Select(move => move.Name).Distinct().ToArray())],
                Used = [.. setup.Switches.Used],
            };
        }
        catch (Exception failure)
        {
            if (failure is not (InputException or OperationCanceledException))
            {
                Console.Error.WriteLine($"{subject.Name}, seed {seed}: {failure}");
            }

            return new Attempt(Outcome.Failed, 0, 1, Math.Max(meter.Work, 1e9));
        }
    });

    private static double ErrorOf(NodeSummary found, Reference known)
    {
        // The sample sd of a rare event or a heavy tail is too noisy to judge.
        bool isHeavy = found.Upper95 - found.Lower95 < 3 * found.Sd || found.Lower50 == found.Upper50
            || (known.Sd > 2 * Math.Abs(known.Mean) && found.Lower95 >= 0);
        double allowed = (Errors * double.Hypot(double.IsNaN(found.Mcse) ? 0 : found.Mcse, known.Error)) + (ShareOfSd * known.Sd)
            + (found.Sd == 0 && known.Sd < 0.05 ? 1e-3 : 0);
        return Math.Max(
            Math.Abs(found.Mean - known.Mean) / allowed,
            isHeavy ? 0 : Math.Abs(Math.Log(found.Sd / known.Sd)) / Math.Log(SdFactor));
    }
}
