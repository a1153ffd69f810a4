using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <summary>
/// The default sampler's warm-up. It learns the posterior's shape over three stretches, puts every candidate move on trial,
/// chooses the mix, and repeats it until one kept draw is worth keeping. It decides by counted work, never by the clock.
/// </summary>
internal sealed class AutoWarmup(MoveKit kit, ChainState state, WarmupClock clock)
{
    private const int ShortestUseful = 100;

    // Kept draws to an effective draw: above the first, a draw gets more work, to bring it to the second.
    private const double LongestTime = 4, WantedTime = 2.5;

    private static readonly int[] CellLadder = [8, 12, 16, 24, 32, 48, 64];
    private static readonly int[] TrajectoryLengths = [2, 6];

    private readonly ModelPlan plan = kit.Plan;
    private readonly Watch watch = new(kit.Plan);
    private readonly Precision[] precisions = new Precision[kit.Plan.Layers.Length];

    /// <summary>The most work for one kept draw: some milliseconds, or more for a large model.</summary>
    private double Budget => Math.Max(1.2e7, 1.2e4 * plan.Graph.Unknowns.Count);

    /// <summary>A single first-order series is the grid's own ground; anything more tangled may do better with gradients.</summary>
    public static bool TriesHamiltonian(ModelPlan plan) =>
        plan.Smooth.Length > 2 && (plan.Layers.Count(layer => !layer.Array.IsInteger) != 1 || plan.Blocks.Count(block => block.Touches.Count > 0) > 1);

    public Schedule Run()
    {
        var schedule = Schedule.OnceEach(Local().Moves.Concat(kit.Sweep(SweepKind.Ties)));
        if (clock.Iterations < ShortestUseful)
        {
            Stretch(schedule, 1, new DrawRecord(plan, watch));
            return schedule;
        }

        var record = Stretch(schedule.Times(2), 0.08, new DrawRecord(plan, watch));
        double repeats = 1;
        foreach (double until in (double[])[0.16, 0.28, 0.45])
        {
            Learn(record);
            schedule = Capped(new Schedule(Candidates(onTrial: false).SelectMany(TurnsToLearn)), repeats);
            record = Stretch(schedule, until, new DrawRecord(plan, watch));

            // A slow chain underrates its own spread, so it gets more work an iteration until it mixes.
            repeats = Math.Min(64, repeats * Math.Clamp(record.SlowestTime() / (2 * WantedTime), 1, 4));
        }

        Learn(record);
        var candidates = Candidates(onTrial: true).ToList();
        var meter = new JumpMeter(watch, state.Values);
        Stretch(Capped(new Schedule(candidates.SelectMany(candidate => candidate.Moves, (_, move) => new Turn(move, 0.5))), repeats), 0.65, record, meter);
        schedule = Capped(new MixChooser(candidates, watch, meter, record, overhead: 4000 + (200.0 * plan.Graph.Unknowns.Count)).Choose(), 1);
        kit.KeepOnly([.. schedule.Turns.Select(turn => turn.Move)]);
        foreach (double until in (double[])[0.8, 1])
        {
            Learn(record);
            int from = record.Count;
            double time = Stretch(schedule, until, record).SlowestTime(from);
            schedule = time > LongestTime ? Capped(schedule, time / WantedTime) : schedule;
        }

        Learn(record);
        return schedule;
    }

    private static IEnumerable<Turn> TurnsToLearn(Candidate candidate) =>
        candidate.Moves.Select(move => new Turn(move, move.Choice.Kind is MoveKind.Window or MoveKind.Path ? 0.5 : 1));

    private DrawRecord Stretch(Schedule schedule, double until, DrawRecord record, JumpMeter? meter = null)
    {
        clock.RunUntil(until, gain =>
        {
            schedule.Run(state, gain, meter);
            record.Add(state.Values);
        });
        foreach (var (move, _) in schedule.Turns)
        {
            move.Review();
            if (move.Move is PathMove { UsesSingles: true } or CollapsedMove { UsesSingles: true } && move.Corrections is { Proposed: >= 8, Rate: < 0.75 })
            {
                precisions[move.Choice.Target] = Precision.Double;
            }
        }

        return record;
    }

    /// <summary>More of the same, as far as the budget allows.</summary>
    private Schedule Capped(Schedule schedule, double factor) => schedule.Times(Math.Max(1, Math.Min(factor, Budget / schedule.Work)));

    private void Learn(DrawRecord record)
    {
        double[] conditional = kit.ConditionalSpreads(state.Values);
        kit.Proposals.Learn(Sketcher.Make(plan, record, conditional));
        PmpmhStrategy.SpanFromSpreads(conditional, kit.Proposals.Spans);
    }

    /// <summary>The moves of one unknown at a time. They can reach every value, so the mix always has them.</summary>
    private Candidate Local() => new([.. kit.Sweep(SweepKind.All), .. kit.ParameterMoves], LeastRate: 0.25);

    private IEnumerable<Candidate> Candidates(bool onTrial)
    {
        IEnumerable<MoveChoice> choices = Enumerable.Range(0, plan.Layers.Length).SelectMany(layer => GridChoices(layer, onTrial));
        choices = choices.Concat(plan.Blocks.Index().Where(block => block.Item.Size > 1 || block.Item.Touches.Count > 0)
            .Select(block => new MoveChoice(MoveKind.Drag, Block: block.Index)));
        if (TriesHamiltonian(plan))
        {
            choices = choices.Concat(TrajectoryLengths.Take(onTrial ? 2 : 1).Select(length => new MoveChoice(MoveKind.Hamiltonian, Size: length)));
        }

        // Windows are insurance against a mode or a tail that warm-up missed, so they too always run now and then.
        return [Local(), .. kit.Sweep(SweepKind.Ties).Select(ties => new Candidate([ties], 0.125)),
            .. choices.Select(choice => new Candidate([Inherit(kit.Get(choice))], choice.Kind == MoveKind.Window ? 0.125 : 0))];
    }

    /// <summary>A move that differs from an earlier one only in size starts from that one's knobs.</summary>
    private TunedMove Inherit(TunedMove move)
    {
        if (move.Tally.Proposed == 0 && kit.Relative(move.Choice) is { } earlier)
        {
            move.Knobs = earlier.Knobs;
        }

        return move;
    }

    private IEnumerable<MoveChoice> GridChoices(int number, bool onTrial)
    {
        var layer = plan.Layers[number];
        int[] blocks = [.. plan.Blocks.Index().Where(block => block.Item.Touches.Contains(layer.Array)).Select(block => block.Index)];
        bool hasLinks = layer.Layer.IsLinked.AsSpan().Contains(true);
        int rung = RungFor(layer), cells = layer.Categories > 0 ? layer.Categories : CellLadder[onTrial ? rung : Math.Min(rung, 4)];
        int[] sizes = layer.Categories > 0 || !onTrial ? [cells] : CellLadder[Math.Max(rung - 1, 0)..Math.Min(rung + 2, CellLadder.Length)];
        foreach (int size in sizes)
        {
            foreach (int block in blocks)
            {
                yield return new MoveChoice(MoveKind.Collapsed, number, block, size, precisions[number]);
            }
        }

        if (onTrial || blocks.Length == 0)
        {
            yield return new MoveChoice(MoveKind.Path, number, Size: cells, Precision: precisions[number]);
        }

        if (layer.Categories == 0 && hasLinks)
        {
            yield return new MoveChoice(MoveKind.Window, number, Size: Math.Clamp(cells, 16, 32), Precision: precisions[number]);
            if (onTrial)
            {
                yield return new MoveChoice(MoveKind.Block, number, Size: 12);
            }
        }
    }

    /// <summary>
    /// The cells that most sites need. A sum over a lattice is close to the integral once the spacing is under about twice
    /// the state's standard deviation given its neighbours.
    /// </summary>
    private int RungFor(GridLayer layer)
    {
        var sketch = kit.Proposals.Sketch!;
        double[] conditional = kit.ConditionalSpreads(state.Values);
        double[] needs = Array.ConvertAll(layer.Layer.Slots, slot =>
            (sketch.Highs[slot] - sketch.Lows[slot]) * sketch.Unexplained[slot] / (1.6 * conditional[slot]));
        Array.Sort(needs);
        int rung = Array.FindIndex(CellLadder, cells => cells >= needs[(int)(0.9 * (needs.Length - 1))]);
        return rung < 0 ? CellLadder.Length - 2 : Math.Max(1, rung);
    }
}
