using PointMass.Assessment;
using PointMass.Filtering;
using PointMass.Runs;

namespace PointMass;

/// <summary>Residuals for the report of a run that was not filtered, where they add under a tenth to the fit's time.</summary>
internal static class QuickCheck
{
    private const double MostShare = 0.1;

    // Well below a processor's pace, since so short a run takes up to four times the cycles that a filter counts.
    private const double CyclesASecond = 8e8;

    // What planning and compiling a filter take, whatever its work: in all, and for each node of the model.
    private const double SecondsToPlan = 0.35, SecondsANode = 3e-5;

    /// <summary>The rough processor cycles that one thread may spend on filtering; 0 if the fit was too short for any.</summary>
    /// <param name="chains">The fit's.</param>
    /// <param name="processors">The most that it can have had. With fewer it took longer, so this errs towards no check.</param>
    /// <param name="nodes">The size of its model.</param>
    public static double Allowance(IEnumerable<ChainStatus> chains, int processors, int nodes)
    {
        double[] seconds = [0, .. chains.Select(chain => chain.WarmupSeconds + chain.SamplingSeconds)];
        double elapsed = Math.Max(seconds.Max(), seconds.Sum() / processors);
        return CyclesASecond * Math.Max(0, (MostShare * elapsed) - SecondsToPlan - (SecondsANode * nodes));
    }

    /// <summary>Empty if they would take more than is allowed, or the model has no filter. Call it on a deep stack.</summary>
    public static IReadOnlyList<Residual> Residuals(Fitted fit, long seed, double allowance, CancellationToken cancellation)
    {
        try
        {
            return new Filterer(fit, new Job(seed, 1, null, cancellation)) { MostWork = allowance }.Run()?.Residuals ?? [];
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            // Nobody asked for this check, so it must not cost a long fit its report. The page then names the filter command,
            // which says what is wrong: usually that the model has no series.
            return [];
        }
    }
}
