using PointMass.Graph;
using PointMass.Moves;
using PointMass.Switches;

namespace PointMass.Adaptation;

/// <summary>
/// The default sampler's warm-up. It learns the posterior's shape over four windows, puts every candidate move on trial,
/// chooses the mix, and repeats it until one kept draw is worth keeping. It decides by counted work, never by the clock.
/// </summary>
internal sealed class AutoWarmup(MoveFactory factory, ChainState state, WarmupClock clock)
{
    private readonly ModelStructure structure = factory.Structure;
    private readonly WarmupFindings findings = factory.Context.Findings;
    private readonly TrackedCoordinates tracked = new(factory.Structure);
    private readonly SamplerAssignment assignment = new(factory);
    private SlopeSolver? slopeSolver;

    // How many times over the moves run in an iteration while warm-up learns.
    private double repeats = 1;

    private double workSoFar, workOfChosenMix;

    private static WarmupSettings Settings => WarmupSettings.Default;

    private double Budget => Math.Max(
        Math.Max(Settings.Budget.Least, Settings.Budget.PerUnknown * structure.Graph.Unknowns.Count),
        Settings.Budget.InSumsOfCounts * (structure.Graph.Rewriting.States?.Blocks.Sum(block => block.Work) ?? 0));

    private double Overhead => Settings.Overhead.Fixed + (Settings.Overhead.PerUnknown * structure.Graph.Unknowns.Count)
        + (Settings.Overhead.PerNode * structure.Graph.Nodes.Nodes.Length);

    public Schedule Run()
    {
        if (clock.Iterations < Settings.FewestIterationsToLearn)
        {
            var local = Schedule.OnceEach(assignment.LocalMoves());
            clock.RunUntil(1, gain => local.Run(state, gain));
            return local;
        }

        findings.Position = state;
        var candidates = assignment.Candidates();
        bool areAllLocal = !structure.FavoursGradients && findings.RestsOnParticles != true;
        var first = SamplerAssignment.AtRate(candidates, areAllLocal ? Settings.LocalWindowRate : 1);
        var record = RunWindow(first, Settings.LocalWindowEnd, NewRecord());
        (record, double learningWork) = LearnTheShape(record);
        var mix = HoldTrial(record);
        workOfChosenMix = mix.Work;
        return SizeTheMix(Resized(mix, Math.Min(1, learningWork / mix.Work)), record);
    }

    /// <summary>Returns the draws of the last window, and the work of one of its iterations.</summary>
    private (DrawRecord Record, double Work) LearnTheShape(DrawRecord record)
    {
        double work = 0;
        foreach (double until in Settings.LearningWindowEnds)
        {
            Learn(record);
            var schedule = Resized(SamplerAssignment.AtRate(assignment.Candidates(), 1), repeats);
            record = RunWindow(schedule, until, NewRecord());
            double slowest = findings.SlowestTime;
            work = schedule.Work;
            findings.IsSlow |= findings.WindowsDone > 2 && repeats * slowest > Settings.SlowTime;
            double growth = slowest / (Settings.LearningSlack * WantedTime(work * slowest));
            double least = Math.Max(Settings.LeastRepeats, repeats / 2);
            repeats = Math.Clamp(repeats * growth, least, repeats * Settings.MostGrowthPerWindow);
        }

        return (record, work);
    }

    /// <summary>Runs every candidate, measures its jumps, and returns the mix that they predict to be best.</summary>
    private Schedule HoldTrial(DrawRecord record)
    {
        Learn(record);
        findings.DrawsBeforeTrial = record;
        findings.HaveDistantModes.UnionWith(structure.Layers.Where(layer => SawDistantModes(layer.Layer, record)));
        var candidates = assignment.Candidates();
        var jumps = new SquaredJumps(tracked, state.Values);
        var schedule = Resized(SamplerAssignment.AtRate(candidates, Settings.TrialRate), Math.Sqrt(repeats));
        RunWindow(schedule, Settings.TrialEnd, record, jumps.Note);
        candidates.RemoveAll(candidate => candidate.Moves[0].IsUseless);
        return new MixChooser(candidates, jumps, record, Overhead).Choose();
    }

    /// <summary>Warm-up ends early unless the mix turns out to need more work than it was tried with.</summary>
    private Schedule SizeTheMix(Schedule schedule, DrawRecord record)
    {
        // Only the chosen moves have a say: an early scan, from a poorer position, may have seen a tail that is not there.
        findings.HasRareRegions = false;
        int firstOfMix = record.Count;
        foreach (double until in Settings.SizingWindowEnds)
        {
            Learn(record);
            bool isSecondLook = firstOfMix < record.Count;
            RunWindow(schedule, until, record);
            double time = isSecondLook ? record.SlowestTime(firstOfMix) : findings.SlowestTime;
            double wanted = WantedTime(schedule.Work * time);

            // A move that runs half as often more than doubles the autocorrelation time, so a mix shrinks less than it grows.
            double needed = time > wanted ? time / wanted : (time + 1) / (wanted + 1);
            double factor = Math.Max(needed, CheapGrowth(schedule, time));
            bool isOff = factor < Settings.ToleratedResize.Least || factor > Settings.ToleratedResize.Greatest;
            if (isOff && factor > 1 && needed <= Settings.ToleratedResize.Greatest && until < 1 && !findings.HasRareRegions)
            {
                // One window's time is too noisy a reason to enlarge a mix that is nearly good enough.
                continue;
            }

            bool isWithinReach = factor * schedule.Work < Settings.MostOverrun * Budget;
            schedule = isOff ? Resized(schedule, factor, isWithinReach ? Settings.MostOverrun : 1) : schedule;
            firstOfMix = isOff ? record.Count : firstOfMix;
            if (needed <= Math.Max(1, factor / Settings.ToleratedResize.Greatest) && !findings.HasRareRegions)
            {
                break;
            }
        }

        clock.Finish();
        Learn(record);
        return schedule;
    }

    /// <summary>
    /// How many times over a mix is worth running, needed or not, because a draw and its share of warm-up cost as much.
    /// </summary>
    private double CheapGrowth(Schedule schedule, double time)
    {
        var (wantedTime, mostOverheads) = Settings.NearlyIndependent;
        double ofWarmup = Math.Min(mostOverheads * workSoFar / Settings.UsualDraws, Settings.CheapShareOfBudget * Budget);
        if (findings.HasRareRegions)
        {
            // The chosen mix has the least rates that those regions call for.
            return Math.Max(Math.Max(Settings.LeastWorkInOverheads * Overhead, ofWarmup), workOfChosenMix) / schedule.Work;
        }

        // Beyond the overhead it takes a surer reason than a noisy time: that some iterations skip the main move.
        double wanted = time / wantedTime, rateOfMain = schedule.Turns.MaxBy(turn => turn.Rate * turn.Move.WorkOfStep)?.Rate ?? 1;
        double affordable = Math.Max(mostOverheads * Overhead, Math.Min(schedule.Work / rateOfMain, ofWarmup));
        return Math.Min(wanted, affordable / schedule.Work);
    }

    private static double Clamp(double value, (double Least, double Greatest) range) =>
        Math.Clamp(value, range.Least, range.Greatest);

    private DrawRecord NewRecord() => new(structure, tracked, factory.Context.Approximation);

    private DrawRecord RunWindow(Schedule schedule, double until, DrawRecord record, Action<TunedMove>? afterStep = null)
    {
        int from = record.Count;
        factory.KeepOnly(schedule);
        clock.RunUntil(until, gain =>
        {
            schedule.Run(state, gain, afterStep);
            record.Add(state.Values);
        });
        workSoFar += (record.Count - from) * schedule.Work;
        (findings.WindowsDone, findings.ShareDone) = (findings.WindowsDone + 1, until);
        (findings.IterationsInWindow, findings.SlowestTime) = (record.Count - from, record.SlowestTime(from));
        Array.ForEach(schedule.Turns, turn => turn.Move.EndWindow(findings));
        return record;
    }

    /// <summary>The kept draws to aim at for one effective draw.</summary>
    private double WantedTime(double workPerEffectiveDraw)
    {
        double dearness = Math.Sqrt(workPerEffectiveDraw / (Settings.DearShareOfBudget * Budget));
        return Clamp(Settings.WantedAutocorrelationTime.Least * dearness, Settings.WantedAutocorrelationTime);
    }

    /// <summary>More of the same as far as the budget allows, or less while the moves still outweigh the overhead.</summary>
    private Schedule Resized(Schedule schedule, double factor, double budgets = 1)
    {
        double least =
            findings.HaveDistantModes.Count > 0 ? 1 : Math.Min(1, Settings.LeastWorkInOverheads * Overhead / schedule.Work);
        return schedule.Times(Math.Clamp(factor, least, Math.Max(1, budgets * Budget / schedule.Work)));
    }

    private void Learn(DrawRecord record)
    {
        var approximation = ApproximationEstimator.Make(structure, record, factory.ConditionalSds(state.Values));
        if (SlopeSolver.Applies(structure) && findings.WantsLearnedMoves(structure)
            && structure.Switches.Uses(Mechanism.SolvedSlopes))
        {
            (slopeSolver ??= new(structure)).Refine(approximation, state.Values);
        }

        factory.Context.Learn(approximation);
    }

    /// <summary>
    /// Whether some state of a layer was seen in two modes that are far apart on the scale of the whole series.
    /// </summary>
    private bool SawDistantModes(Layer layer, DrawRecord record)
    {
        var (low, high) = factory.Context.Approximation!.RangeOf(layer.Slots);
        var slots = layer.Slots.ToHashSet();
        double distant =
            (findings.IsNearlyNormal == true ? Settings.DistantGap.NearlyNormal : Settings.DistantGap.Usual) * (high - low);
        return Enumerable.Range(0, tracked.Count)
            .Any(i => slots.Contains(tracked.Unknowns[i].Slot) && record.GapBetweenModes(i) > distant);
    }
}
