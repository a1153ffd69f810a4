using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>
/// The default sampler's warm-up. It learns the posterior's shape over four stretches, puts every candidate move on trial,
/// chooses the mix, and repeats it until one kept draw is worth keeping. It decides by counted work, never by the clock.
/// </summary>
internal sealed class AutoWarmup(MoveFactory factory, ChainState state, WarmupClock clock)
{
    private const int ShortestUseful = 100;

    private readonly ModelPlan plan = factory.Plan;
    private readonly TrackedCoordinates tracked = new(factory.Plan);
    private readonly SamplerAssignment assignment = new(factory);
    private readonly SlopeSolver? slopeSolver = SlopeSolver.Applies(factory.Plan) ? new(factory.Plan) : null;

    /// <summary>The most work for one kept draw: some milliseconds, or more for a large model.</summary>
    private double Budget => Math.Max(1.2e7, 1.2e4 * plan.Graph.Unknowns.Count);

    /// <summary>What a kept draw costs besides its moves: writing and summarising it, and its share of start-up.</summary>
    private double Overhead => 1.5e5 + (400.0 * plan.Graph.Unknowns.Count);

    public Schedule Run()
    {
        var schedule = Schedule.OnceEach(assignment.Local().Moves);
        if (clock.Iterations < ShortestUseful)
        {
            clock.RunUntil(1, gain => schedule.Run(state, gain));
            return schedule;
        }

        var record = Stretch(schedule.Times(2), 0.08, NewRecord());
        double repeats = 1;
        foreach (double until in (double[])[0.16, 0.28, 0.45])
        {
            Learn(record);
            schedule = Resized(Sharing(assignment.Candidates(onTrial: false), 1), repeats);
            record = Stretch(schedule, until, NewRecord());

            // A slow chain underrates its own spread, so it gets more work an iteration until it mixes.
            double slowest = record.SlowestTime();
            repeats = Math.Min(64, repeats * Math.Clamp(slowest / (2 * WantedTime(schedule.Work * slowest)), 1, 4));
        }

        Learn(record);
        assignment.PrepareTrial(tracked, record);
        var candidates = assignment.Candidates(onTrial: true);
        var meter = new SquaredJumps(tracked, state.Values);
        Stretch(Resized(Sharing(candidates, 0.5), Math.Sqrt(repeats)), 0.65, record, meter);
        double learningWork = schedule.Work;
        schedule = new MixChooser(candidates, tracked, meter, record, Overhead).Choose();
        schedule = Resized(schedule, Math.Min(1, learningWork / schedule.Work));
        foreach (double until in (double[])[0.8, 1])
        {
            Learn(record);
            int from = record.Count;
            double time = Stretch(schedule, until, record).SlowestTime(from);
            double factor = time / WantedTime(schedule.Work * time);
            schedule = factor is > 1.5 or < 0.5 ? Resized(schedule, factor) : schedule;
        }

        Learn(record);
        return schedule;
    }

    /// <summary>
    /// Before anything is known of their worth, moves run at a rate; those that only explore, or cost most, at less.
    /// </summary>
    private Schedule Sharing(List<Candidate> candidates, double rate)
    {
        double affordable = (plan.Layers.Length > 1 ? 1 : 8) * candidates[0].Work;
        double Share(Candidate candidate, TunedMove move) => move.Choice.Kind switch
        {
            MoveKind.Window or MoveKind.Wide or MoveKind.Block => 0.2,
            MoveKind.Field => 1,
            _ => Math.Clamp(affordable / candidate.Work, 0.2, 1),
        };
        return new(candidates.SelectMany(
            candidate => candidate.Moves, (candidate, move) => new Turn(move, rate * Share(candidate, move))));
    }

    private DrawRecord NewRecord() => new(plan, tracked, factory.Proposals.PosteriorApproximation);

    private DrawRecord Stretch(Schedule schedule, double until, DrawRecord record, SquaredJumps? meter = null)
    {
        factory.KeepOnly([.. schedule.Turns.Select(turn => turn.Move)]);
        clock.RunUntil(until, gain =>
        {
            schedule.Run(state, gain, meter);
            record.Add(state.Values);
        });
        foreach (var (move, _) in schedule.Turns)
        {
            assignment.Review(move);
            move.Review();
        }

        return record;
    }

    /// <summary>The kept draws to aim at for one effective draw: more where an effective draw is a lot of work.</summary>
    private double WantedTime(double workPerEffectiveDraw) =>
        Math.Clamp(2.5 * Math.Sqrt(workPerEffectiveDraw / (0.3 * Budget)), 2.5, 5);

    /// <summary>More of the same as far as the budget allows, or less while the moves still outweigh the overhead.</summary>
    private Schedule Resized(Schedule schedule, double factor)
    {
        double least = assignment.HasDistantModes ? 1 : Math.Min(1, 4 * Overhead / schedule.Work);
        return schedule.Times(Math.Clamp(factor, least, Math.Max(1, Budget / schedule.Work)));
    }

    private void Learn(DrawRecord record)
    {
        double[] conditional = factory.ConditionalSds(state.Values);
        var approximation = ApproximationEstimator.Make(plan, record, conditional);
        slopeSolver?.Refine(approximation, state.Values);
        factory.Proposals.Learn(approximation);
        PmpmhStrategy.SpanFromSds(conditional, factory.Proposals.Spans);
    }
}
