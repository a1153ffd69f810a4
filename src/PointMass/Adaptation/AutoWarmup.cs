using PointMass.Graph;
using PointMass.Moves;
using PointMass.Switches;

namespace PointMass.Adaptation;

/// <summary>The moves to sample with, and why each family is among them or not.</summary>
internal sealed record WarmupResult(Schedule Mix, params FamilyChoice[] Families);

/// <summary>
/// The default sampler's warm-up. It learns the posterior's shape over four windows, puts every candidate move on trial,
/// chooses the mix, and repeats it until one kept draw is worth keeping. It decides by counted work, never by the clock.
/// </summary>
internal sealed class AutoWarmup(MoveFactory factory, ChainState state, WarmupClock clock, Policy policy)
{
    private readonly ModelStructure structure = factory.Structure;
    private readonly WarmupSettings settings = clock.Settings;
    private readonly TrackedCoordinates tracked = new(factory.Structure);
    private readonly SamplerAssignment assignment = new(factory, policy, clock.Settings);
    private readonly MixSizer sizer = new(factory.Structure.Graph, clock.Settings);
    private Evidence evidence =
        policy.Opening(clock.Iterations < clock.Settings.FewestIterationsToLearn ? Phase.TooShort : Phase.Start);

    // The draws of the last window, or of all since the trial began.
    private DrawRecord record = null!;

    // How many times over the moves run in an iteration while warm-up learns.
    private double repeats = 1;

    // The iterations that an effective draw of the slowest unknown took in the last window.
    private double slowestTime;
    private double workSoFar;

    private bool MayShrink => evidence.HaveDistantModes is [];

    public WarmupResult Run()
    {
        factory.Context.Position = state;
        var first = assignment.Candidates(evidence);
        if (evidence.Phase == Phase.TooShort)
        {
            var local = Schedule.OnceEach(first.SelectMany(candidate => candidate.Moves));
            clock.RunUntil(1, gain => local.Run(state, gain));
            return new(local, FamilyChoice.Explain(factory.Registry, policy, evidence, local, local));
        }

        record = NewRecord();
        double firstRate = evidence.Lead == Lead.FittedMoves ? settings.LocalWindowRate : 1;
        RunWindow(SamplerAssignment.AtRate(first, firstRate), settings.LocalWindowEnd);
        double learningWork = LearnTheShape();
        var ((mix, families), guards) = HoldTrial();
        return new(SizeTheMix(sizer.Resized(mix, Math.Min(1, learningWork / mix.Work), MayShrink), guards), families);
    }

    /// <summary>Returns the work of an iteration of the last window.</summary>
    private double LearnTheShape()
    {
        var schedule = new Schedule([]);
        foreach (double until in settings.LearningWindowEnds)
        {
            Learn();
            if (evidence.Phase == Phase.Learning)
            {
                // The lead's safeguards run more often now than they will in the mix, so they do not count against it.
                var own = schedule.Turns.Where(turn => assignment.FamilyOf(turn.Move.Spec) == Policy.FamilyOf(evidence.Lead));
                Challenge(new Schedule(own).Work);
            }

            evidence = evidence with { Phase = evidence.Phase == Phase.Start ? Phase.Early : Phase.Learning };
            schedule = sizer.Resized(SamplerAssignment.AtRate(assignment.Candidates(evidence), 1), repeats, MayShrink);
            record = NewRecord();
            RunWindow(schedule, until);
            bool isSlow = evidence.Phase == Phase.Learning && repeats * slowestTime > settings.SlowTime;
            evidence = policy.Reconsider(evidence with { IsSlow = evidence.IsSlow || isSlow });
            double growth = slowestTime / (settings.LearningSlack * sizer.WantedTime(schedule.Work * slowestTime));
            double least = Math.Max(settings.LeastRepeats, repeats / 2);
            repeats = Math.Clamp(repeats * growth, least, repeats * settings.MostGrowthPerWindow);
        }

        return schedule.Work;
    }

    /// <summary>Going first is a saving and no verdict. So where an effective draw is dear, the runner-up gets a try.</summary>
    private void Challenge(double workOfLead)
    {
        double leadersCost = workOfLead * slowestTime;
        if (leadersCost < settings.Challenge.DearDraw || policy.ChallengerOf(evidence) is not { } challenger
            || !structure.Switches.Uses(Mechanism.Challenge))
        {
            return;
        }

        double[] before = [.. state.Values];
        var rival = evidence with { Lead = challenger, Beaten = evidence.Lead };
        if (TryToBeat(leadersCost, rival, mostWork: settings.Challenge.WorkInIterations * workOfLead) is { } winner)
        {
            (evidence, repeats) = (winner, 1);
            return;
        }

        // Moves that were still untuned may have left the chain where the lead cannot get it out.
        before.CopyTo(state.Values, 0);
        evidence = evidence with { Beaten = challenger };
    }

    /// <summary>
    /// Runs a rival in rounds of growing length. Returns its evidence once it is clearly cheaper, or else null.
    /// </summary>
    private Evidence? TryToBeat(double leadersCost, Evidence rival, double mostWork)
    {
        var (rules, end) = (settings.Challenge, state.Work + mostWork);
        for (int length = rules.FirstRound; ; length *= 2)
        {
            var (schedule, draws) = (SamplerAssignment.AtRate(assignment.Candidates(rival), 1), NewRecord());
            while (draws.Count < length)
            {
                clock.Cancellation.ThrowIfCancellationRequested();
                if (state.Work >= end)
                {
                    return null;
                }

                schedule.Run(state, settings.Gain.Least);
                draws.Add(state.Values);
            }

            double time = draws.SlowestTime(), cost = schedule.Work * time / leadersCost;
            rival = EndWindow(schedule, rival with { Phase = Phase.Early }, length / time) with { Phase = rival.Phase };
            bool hasWon = length / time >= rules.FewestDraws && cost < rules.WinningCost;
            if (hasWon || (length > rules.FirstRound && cost > rules.HopelessCost))
            {
                return hasWon ? rival : null;
            }
        }
    }

    /// <summary>
    /// Runs every candidate, measures its jumps, and returns the mix that they predict to be best, and its moves' least rates.
    /// </summary>
    private (WarmupResult Chosen, Schedule Guards) HoldTrial()
    {
        Learn();
        evidence = evidence with { Phase = Phase.Trial, HaveDistantModes = Array.FindAll(structure.Layers, SawDistantModes) };
        var (onTrial, candidates) = (evidence, assignment.Candidates(evidence));
        var jumps = new SquaredJumps(tracked, state.Values);
        var tried = sizer.Resized(SamplerAssignment.AtRate(candidates, settings.TrialRate), Math.Sqrt(repeats), MayShrink);
        RunWindow(tried, settings.TrialEnd, jumps.Note);
        candidates.RemoveAll(candidate => candidate.Moves[0].IsUseless);
        var mix = new MixChooser(candidates, jumps, record, settings.OverheadOf(structure.Graph), settings).Choose();
        var guards = candidates.SelectMany(own => own.Moves, (own, move) => new Turn(move, own.Unit * own.LeastRate));
        return (new(mix, FamilyChoice.Explain(factory.Registry, policy, onTrial, tried, mix)), new(guards));
    }

    /// <summary>Warm-up ends early unless the mix turns out to need more work than it was tried with.</summary>
    /// <param name="mix">The chosen moves.</param>
    /// <param name="guards">The rates that they get at least, however small the mix is, if there are rare regions.</param>
    private Schedule SizeTheMix(Schedule mix, Schedule guards)
    {
        // Only the chosen moves have a say: an early scan, from a poorer position, may have seen a tail that is not there.
        evidence = evidence with { Phase = Phase.Sizing, HasRareRegions = false };
        var (leastTolerated, mostTolerated) = settings.ToleratedResize;
        int firstOfMix = record.Count;
        foreach (double until in settings.SizingWindowEnds)
        {
            Learn();
            bool isSecondLook = firstOfMix < record.Count;
            RunWindow(mix, until);
            double time = isSecondLook ? record.SlowestTime(firstOfMix) : slowestTime, needed = sizer.NeededGrowth(mix, time);
            double factor = Math.Max(needed, evidence.HasRareRegions
                ? sizer.WorkForRareRegions(workSoFar) / mix.Work
                : sizer.CheapGrowth(mix, time, workSoFar));

            // One window's time is too noisy a reason to enlarge a mix that is nearly good enough.
            bool isNearlyEnough = needed <= mostTolerated && !evidence.HasRareRegions;
            if (factor > mostTolerated && isNearlyEnough && until < 1)
            {
                continue;
            }

            if (factor < leastTolerated || factor > mostTolerated)
            {
                (mix, firstOfMix) = (sizer.Resized(mix, factor, MayShrink, mayOverrun: true), record.Count);
            }

            mix = evidence.HasRareRegions ? mix.AtLeast(guards) : mix;
            if (needed <= Math.Max(1, factor / mostTolerated) && !evidence.HasRareRegions)
            {
                break;
            }
        }

        clock.Finish();
        Learn();
        return mix;
    }

    private DrawRecord NewRecord() => new(structure, tracked, factory.Context.Approximation);

    private void RunWindow(Schedule schedule, double until, Action<TunedMove>? afterStep = null)
    {
        int from = record.Count;
        factory.KeepOnly(schedule);
        clock.RunUntil(until, gain =>
        {
            schedule.Run(state, gain, afterStep);
            record.Add(state.Values);
        });
        workSoFar += (record.Count - from) * schedule.Work;
        slowestTime = record.SlowestTime(from);
        evidence = EndWindow(schedule, evidence, (record.Count - from) / slowestTime);
    }

    private Evidence EndWindow(Schedule schedule, Evidence before, double effectiveDraws)
    {
        var window = new Window(effectiveDraws)
        {
            WasEarly = before.Phase < Phase.Learning,
            LeavesTimeToRetune = before.Phase < Phase.Trial,
            IsLate = before.Phase == Phase.Sizing,
        };
        FamilyReport ReportOf(TunedMove move) =>
            new(assignment.FamilyOf(move.Spec), MoveFaultException.Guard(move.Spec.Family, () => move.EndWindow(window)));
        return before.With(Array.ConvertAll(schedule.Turns, turn => ReportOf(turn.Move)));
    }

    private void Learn() =>
        factory.Learn(ApproximationEstimator.Make(structure, record, factory.ConditionalSds(state.Values), settings));

    /// <summary>
    /// Whether some state of a layer was seen in two modes that are far apart on the scale of the whole series.
    /// </summary>
    private bool SawDistantModes(GridLayer layer)
    {
        var (low, high) = factory.Context.Approximation!.RangeOf(layer.Layer.Slots);
        var slots = layer.Layer.Slots.ToHashSet();
        bool isNearlyNormal = evidence.StandingOf(Mechanism.NormalApproximation) == Standing.Good;
        double distant = (isNearlyNormal ? settings.DistantGap.NearlyNormal : settings.DistantGap.Usual) * (high - low);
        return Enumerable.Range(0, tracked.Count)
            .Any(i => slots.Contains(tracked.Unknowns[i].Slot) && record.GapBetweenModes(i) > distant);
    }
}
