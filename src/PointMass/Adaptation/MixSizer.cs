using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Adaptation;

/// <summary>Says how much work an iteration should be, from how well a mix does and what a kept draw costs anyway.</summary>
internal sealed class MixSizer(FactorGraph graph, WarmupSettings settings)
{
    /// <summary>The most work for one kept draw.</summary>
    private readonly double budget = Math.Max(
        Math.Max(settings.Budget.Least, settings.Budget.PerUnknown * graph.Unknowns.Count),
        settings.Budget.InSumsOfCounts * (graph.Rewriting.States?.Blocks.Sum(block => block.Work) ?? 0));

    private readonly double overhead = settings.OverheadOf(graph);

    /// <summary>The kept draws to aim at for one effective draw.</summary>
    public double WantedTime(double workPerEffectiveDraw)
    {
        var (least, greatest) = settings.WantedAutocorrelationTime;
        return Math.Clamp(least * Math.Sqrt(workPerEffectiveDraw / (settings.DearShareOfBudget * budget)), least, greatest);
    }

    /// <summary>The factor on a mix that would bring its autocorrelation time to the one that is wanted.</summary>
    public double NeededGrowth(Schedule mix, double time)
    {
        // A move that runs half as often more than doubles the autocorrelation time, so a mix shrinks less than it grows.
        double wanted = WantedTime(mix.Work * time);
        return time > wanted ? time / wanted : (time + 1) / (wanted + 1);
    }

    /// <summary>
    /// How many times over a mix is worth running, needed or not, because a draw and its share of warm-up cost as much.
    /// </summary>
    public double CheapGrowth(Schedule mix, double time, double workOfWarmup)
    {
        // Beyond the overhead it takes a surer reason than a noisy time: that some iterations skip the main move.
        var (wantedTime, mostOverheads) = settings.NearlyIndependent;
        double rateOfMain = mix.Turns.MaxBy(turn => turn.Rate * turn.Move.WorkOfStep)?.Rate ?? 1;
        double affordable = Math.Max(mostOverheads * overhead, Math.Min(mix.Work / rateOfMain, ShareOfWarmup(workOfWarmup)));
        return Math.Min(time / wantedTime, affordable / mix.Work);
    }

    /// <summary>
    /// The least work for a chain that may stick in a rare region, whatever its autocorrelation time seems to be.
    /// </summary>
    public double WorkForRareRegions(double workOfWarmup) =>
        Math.Max(settings.LeastWorkInOverheads * overhead, ShareOfWarmup(workOfWarmup));

    /// <summary>More of the same as far as the budget allows, or less while the moves still outweigh the overhead.</summary>
    /// <param name="schedule">The moves.</param>
    /// <param name="factor">On their rates.</param>
    /// <param name="mayShrink">False where a visit to a distant mode is rare enough already.</param>
    /// <param name="mayOverrun">Whether to go beyond the budget, if that is enough for a good verdict.</param>
    public Schedule Resized(Schedule schedule, double factor, bool mayShrink, bool mayOverrun = false)
    {
        double most =
            mayOverrun && factor * schedule.Work < settings.MostOverrun * budget ? settings.MostOverrun * budget : budget;
        double least = mayShrink ? Math.Min(1, settings.LeastWorkInOverheads * overhead / schedule.Work) : 1;
        return schedule.Times(Math.Clamp(factor, least, Math.Max(1, most / schedule.Work)));
    }

    private double ShareOfWarmup(double workOfWarmup) => Math.Min(
        settings.NearlyIndependent.MostWorkInOverheads * workOfWarmup / settings.UsualDraws,
            settings.CheapShareOfBudget * budget);
}
