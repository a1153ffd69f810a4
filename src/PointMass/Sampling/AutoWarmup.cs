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

    private static readonly int[] CellLadder = [8, 12, 16, 24, 32, 48, 64];
    private static readonly int[] TrajectoryLengths = [2, 6];

    private readonly ModelPlan plan = kit.Plan;
    private readonly Watch watch = new(kit.Plan);
    private readonly Precision[] precisions = new Precision[kit.Plan.Layers.Length];
    private readonly SlopeSolver? slopeSolver = SlopeSolver.Applies(kit.Plan) ? new(kit.Plan) : null;
    private bool[] hasDistantModes = [];

    /// <summary>The most work for one kept draw: some milliseconds, or more for a large model.</summary>
    private double Budget => Math.Max(1.2e7, 1.2e4 * plan.Graph.Unknowns.Count);

    /// <summary>What a kept draw costs besides its moves: writing and summarising it, and its share of start-up.</summary>
    private double Overhead => 1.5e5 + (400.0 * plan.Graph.Unknowns.Count);

    /// <summary>A single first-order series is the grid's own ground; anything more tangled may do better with gradients.</summary>
    public static bool TriesHamiltonian(ModelPlan plan) =>
        plan.Parameters.Length > 8 || (plan.Smooth.Length > plan.Parameters.Length
            && (plan.Layers.Count(layer => !layer.Array.IsInteger) != 1 || plan.Blocks.Count(block => block.Touches.Count > 0) > 1));

    public Schedule Run()
    {
        var schedule = Schedule.OnceEach(Local().Moves);
        if (clock.Iterations < ShortestUseful)
        {
            Stretch(schedule, 1, NewRecord());
            return schedule;
        }

        var record = Stretch(schedule.Times(2), 0.08, NewRecord());
        double repeats = 1;
        foreach (double until in (double[])[0.16, 0.28, 0.45])
        {
            Learn(record);
            schedule = Resized(Sharing(Candidates(onTrial: false), 1), repeats);
            record = Stretch(schedule, until, NewRecord());

            // A slow chain underrates its own spread, so it gets more work an iteration until it mixes.
            repeats = Math.Min(64, repeats * Math.Clamp(record.SlowestTime() / (2 * WantedTime(schedule.Work * record.SlowestTime())), 1, 4));
        }

        Learn(record);
        hasDistantModes = Array.ConvertAll(plan.Layers, layer => HasDistantModes(layer.Layer, record));
        kit.Proposals.Clusters = plan.Layers.Length > 1 ? Clusters.Find(plan.Graph, watch, record) : [];
        var candidates = Candidates(onTrial: true);
        var meter = new JumpMeter(watch, state.Values);
        Stretch(Resized(Sharing(candidates, 0.5), Math.Sqrt(repeats)), 0.65, record, meter);
        double learningWork = schedule.Work;
        schedule = new MixChooser(candidates, watch, meter, record, Overhead).Choose();
        schedule = Resized(schedule, Math.Min(1, learningWork / schedule.Work));
        kit.KeepOnly([.. schedule.Turns.Select(turn => turn.Move)]);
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

    /// <summary>Before anything is known of their worth, moves run at a rate; those that only explore, or cost most, at less.</summary>
    private Schedule Sharing(List<Candidate> candidates, double rate)
    {
        double affordable = (plan.Layers.Length > 1 ? 1 : 8) * candidates[0].Work;
        return new(candidates.SelectMany(candidate => candidate.Moves, (candidate, move) => new Turn(
            move, rate * (move.Choice.Kind is MoveKind.Window or MoveKind.Wide or MoveKind.Block ? 0.2 : Math.Clamp(affordable / candidate.Work, 0.2, 1)))));
    }

    private DrawRecord NewRecord() => new(plan, watch, kit.Proposals.Sketch);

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

    /// <summary>The kept draws to aim at for one effective draw: more where an effective draw is a lot of work.</summary>
    private double WantedTime(double workPerEffectiveDraw) => Math.Clamp(2.5 * Math.Sqrt(workPerEffectiveDraw / (0.3 * Budget)), 2.5, 5);

    /// <summary>More of the same as far as the budget allows, or less while the moves still outweigh the overhead.</summary>
    private Schedule Resized(Schedule schedule, double factor)
    {
        double least = Array.IndexOf(hasDistantModes, true) >= 0 ? 1 : Math.Min(1, 4 * Overhead / schedule.Work);
        return schedule.Times(Math.Clamp(factor, least, Math.Max(1, Budget / schedule.Work)));
    }

    private void Learn(DrawRecord record)
    {
        double[] conditional = kit.ConditionalSpreads(state.Values);
        var sketch = Sketcher.Make(plan, record, conditional);
        slopeSolver?.Refine(sketch, state.Values);
        kit.Proposals.Learn(sketch);
        PmpmhStrategy.SpanFromSpreads(conditional, kit.Proposals.Spans);
    }

    /// <summary>Whether some state of a layer has been seen in two modes that are far apart on the scale of the whole series.</summary>
    private bool HasDistantModes(Layer layer, DrawRecord record)
    {
        var (low, high) = kit.Proposals.Sketch!.RangeOf(layer.Slots);
        var slots = layer.Slots.ToHashSet();
        return Enumerable.Range(0, watch.Count).Any(i => slots.Contains(watch.Unknowns[i].Slot) && record.GapBetweenModes(i) > 0.15 * (high - low));
    }

    /// <summary>The moves of one unknown at a time. They can reach every value, so the mix always has them; and where layers
    /// hold each other in place, they do more than their jumps show.</summary>
    private Candidate Local() => new([.. kit.Sweep(SweepKind.All), .. kit.Sweep(SweepKind.Ties), .. kit.ParameterMoves], LeastRate: 0.25, LeastShare: plan.Layers.Length > 1 ? 0.3 : 0);

    private List<Candidate> Candidates(bool onTrial)
    {
        var choices = Enumerable.Range(0, plan.Layers.Length).SelectMany(layer => GridChoices(layer, onTrial)).ToList();
        for (int block = 0; block < plan.Blocks.Length; block++)
        {
            choices.AddRange(plan.Blocks[block] is { Drags: true } or { Size: > 1 } ? [new MoveChoice(MoveKind.Drag, Block: block)] : []);
        }

        choices.AddRange(kit.Proposals.Clusters.Length > 0 ? [new MoveChoice(MoveKind.Clusters)] : []);

        // Hard walls shrink a Hamiltonian move's steps without end; it then drops out.
        if (TriesHamiltonian(plan) && kit.Relative(new(MoveKind.Hamiltonian))?.Move is not HamiltonianMove { StepSize: < 0.004 })
        {
            choices.AddRange(TrajectoryLengths.Take(onTrial ? 2 : 1).Select(length => new MoveChoice(MoveKind.Hamiltonian, Size: length)));
        }

        // Windows are insurance against a mode or a tail that warm-up missed, so they too always run now and then. Where
        // distant modes were seen there will be rarer ones, which no trial can show and which only wide cells visit often enough.
        return [Local(), .. choices.Select(choice =>
            new Candidate([Inherit(kit.Get(choice))], choice.Kind switch { MoveKind.Window => 0.125, MoveKind.Wide => 2, _ => 0 }))];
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

    private List<MoveChoice> GridChoices(int number, bool onTrial)
    {
        var layer = plan.Layers[number];
        MoveChoice Choice(MoveKind kind, int cells, int block = 0) => new(kind, number, block, cells, precisions[number]);

        // Counts cost several times as much a cell, and with several layers the trial has more to try.
        int needed = RungFor(layer), most = layer.Array.IsInteger ? 2 : onTrial ? CellLadder.Length - 2 : 3, rung = Math.Min(needed, most);
        int cells = layer.Categories > 0 ? layer.Categories : CellLadder[rung];
        int[] sizes = layer.Categories > 0 || !onTrial ? [cells] : CellLadder[(rung - 1)..(rung + (plan.Layers.Length == 1 ? 2 : 1))];
        int[] blocks = [.. Enumerable.Range(0, plan.Blocks.Length).Where(block => plan.Blocks[block].Touches.Contains(layer.Array))];
        var choices = sizes.SelectMany(size => blocks.Select(block => Choice(MoveKind.Collapsed, size, block))).ToList();
        choices.AddRange(onTrial || blocks.Length == 0 ? [Choice(MoveKind.Path, cells)] : []);
        if (layer.Categories == 0 && layer.Layer.IsLinked.AsSpan().Contains(true))
        {
            choices.Add(Choice(MoveKind.Window, 16));
            choices.AddRange(needed > rung || plan.Layers.Length > 1 ? [Choice(MoveKind.Fine, layer.Array.IsInteger ? 8 : 16)] : []);
            choices.AddRange((onTrial ? hasDistantModes[number] : !layer.Array.IsInteger) ? [Choice(MoveKind.Wide, 32)] : []);
            choices.AddRange(onTrial ? [Choice(MoveKind.Block, 12)] : []);
        }

        return choices;
    }

    /// <summary>
    /// The cells that most sites need. A sum over a lattice is close to the integral once the spacing is under about twice
    /// the state's standard deviation given its neighbours.
    /// </summary>
    private int RungFor(GridLayer layer)
    {
        var sketch = kit.Proposals.Sketch!;
        var needs = new double[plan.Graph.SlotCount];
        foreach (int slot in layer.Layer.Slots)
        {
            needs[slot] = (sketch.Highs[slot] - sketch.Lows[slot]) * sketch.Unexplained[slot] / (1.8 * sketch.ConditionalSpreads[slot]);
        }

        double need = Sketch.Quantile(needs, layer.Layer.Slots, 0.75);
        return Math.Max(1, CellLadder.Count(cells => cells < need));
    }
}
