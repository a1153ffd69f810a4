using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <summary>The moves that are worth trying on a model, in the light of what warm-up has seen so far.</summary>
internal sealed class SamplerAssignment(MoveFactory factory)
{
    // Beyond this, each layer is too thin a slice of its series to move it far.
    private const int MostLayers = 4;

    private static readonly int[] CellLadder = [8, 12, 16, 24, 32, 48, 64];
    private static readonly int[] TrajectoryLengths = [2, 6];

    private readonly ModelPlan plan = factory.Plan;
    private readonly Precision[] precisions = new Precision[factory.Plan.Layers.Length];
    private bool[] hasDistantModes = [];

    /// <summary>How far the normal approximation could move the states when last tried: 1 at best.</summary>
    private double? fieldNoise;
    private bool hamiltonianFailed;

    public bool HasDistantModes => Array.IndexOf(hasDistantModes, true) >= 0;

    /// <summary>Whether the normal approximation is so good that the dearer moves of real states can be left out.</summary>
    private bool IsNearlyNormal { get; set; }

    /// <summary>The normal approximation is cheap, so it gets the first try.</summary>
    private bool RestsOnField => IsNearlyNormal || (plan.Field is not null && fieldNoise is null);

    public static bool HasGridMoves(UnknownArray array) => array.Layers.Count is > 0 and <= MostLayers;

    /// <summary>
    /// A single first-order series is the grid's own ground; anything more tangled may do better with gradients.
    /// </summary>
    public static bool TriesHamiltonian(ModelPlan plan) =>
        plan.Parameters.Length > 8 || (plan.Smooth.Length > plan.Parameters.Length
            && (plan.Layers.Count(layer => !layer.Array.IsInteger) != 1
                || plan.Blocks.Count(block => block.Touches.Count > 0) > 1));

    /// <summary>Learns from how a move fared in the last stretch.</summary>
    public void Review(TunedMove move)
    {
        if (move.Move is LaplaceMove field)
        {
            fieldNoise = field.Noise;
            IsNearlyNormal = field.Noise > 0.9 && move.Corrections.Rate > (plan.Layers.Length > 1 ? 0.45 : 0.7);
        }

        // Hard walls shrink a Hamiltonian move's steps without end.
        hamiltonianFailed |= move.Move is HamiltonianMove { StepSize: < 0.004 };
        bool usesSinglePrecision = move.Move is PathMove { UsesSinglePrecision: true } or CollapsedMove { UsesSinglePrecision: true };
        if (usesSinglePrecision && move.Corrections is { Proposed: >= 8, Rate: < 0.75 })
        {
            precisions[move.Choice.Target] = Precision.Double;
        }
    }

    /// <summary>Looks for what calls for moves of its own: distant modes, and slow clusters.</summary>
    public void PrepareTrial(TrackedCoordinates tracked, DrawRecord record)
    {
        hasDistantModes = Array.ConvertAll(plan.Layers, layer => SawDistantModes(layer.Layer, tracked, record));
        factory.Proposals.Clusters = plan.Layers.Length > 1 ? Clusters.Find(plan.Graph, tracked, record) : [];
    }

    /// <summary>
    /// The moves of one unknown at a time. They can reach every value, so the mix always has them; and where layers hold each
    /// other in place, they do more than their jumps show.
    /// </summary>
    public Candidate Local() => new(
        [.. factory.Sweep(SweepKind.All), .. factory.Sweep(SweepKind.Ties), .. factory.ParameterMoves],
        LeastRate: 0.25,
        LeastShare: plan.Layers.Length > 1 ? 0.3 : 0);

    public List<Candidate> Candidates(bool onTrial)
    {
        var gridded = Enumerable.Range(0, plan.Layers.Length).Where(layer => HasGridMoves(plan.Layers[layer].Array));
        var choices = gridded.SelectMany(layer => GridChoices(layer, onTrial)).ToList();
        for (int block = 0; block < plan.Blocks.Length; block++)
        {
            if (plan.Blocks[block] is { Drags: true } or { Size: > 1 })
            {
                choices.Add(new MoveChoice(MoveKind.Drag, Block: block));
            }
        }

        choices.AddRange(factory.Proposals.Clusters.Length > 0 ? [new MoveChoice(MoveKind.Clusters)] : []);

        choices.AddRange(plan.Field is not null && fieldNoise is not < 0.1 ? [new MoveChoice(MoveKind.Field)] : []);

        if (TriesHamiltonian(plan) && !RestsOnField && !hamiltonianFailed)
        {
            var lengths = TrajectoryLengths.Take(onTrial ? 2 : 1);
            choices.AddRange(lengths.Select(length => new MoveChoice(MoveKind.Hamiltonian, Size: length)));
        }

        // Windows are insurance against a mode or a tail that warm-up missed, so they too always run now and then. Where
        // distant modes were seen there will be rarer ones, which no trial can show and which only wide cells visit often enough.
        static double LeastRate(MoveKind kind) => kind switch { MoveKind.Window => 0.125, MoveKind.Wide => 2, _ => 0 };
        return [Local(), .. choices.Select(choice => new Candidate([Inherit(factory.Get(choice))], LeastRate(choice.Kind)))];
    }

    /// <summary>
    /// Whether some state of a layer has been seen in two modes that are far apart on the scale of the whole series.
    /// </summary>
    private bool SawDistantModes(Layer layer, TrackedCoordinates tracked, DrawRecord record)
    {
        var (low, high) = factory.Proposals.PosteriorApproximation!.RangeOf(layer.Slots);
        var slots = layer.Slots.ToHashSet();
        double distant = (IsNearlyNormal ? 0.5 : 0.15) * (high - low);
        return Enumerable.Range(0, tracked.Count)
            .Any(i => slots.Contains(tracked.Unknowns[i].Slot) && record.GapBetweenModes(i) > distant);
    }

    /// <summary>A move that differs from an earlier one only in size starts from that one's knobs.</summary>
    private TunedMove Inherit(TunedMove move)
    {
        if (move.AcceptanceCounts.Proposed == 0 && factory.Relative(move.Choice) is { } earlier)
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
        int highestForReals = onTrial ? CellLadder.Length - 2 : 3;
        int needed = RungFor(layer), rung = Math.Min(needed, layer.Array.IsInteger ? 2 : highestForReals);
        int cells = layer.Categories > 0 ? layer.Categories : CellLadder[rung];
        int highestTried = plan.Layers.Length == 1 ? rung + 1 : rung;
        int[] sizes = layer.Categories > 0 || !onTrial ? [cells] : CellLadder[(rung - 1)..(highestTried + 1)];
        int[] blocks = [.. Enumerable.Range(0, plan.Blocks.Length).Where(i => plan.Blocks[i].Touches.Contains(layer.Array))];
        if (!layer.Array.IsInteger && RestsOnField && !(onTrial && hasDistantModes[number]))
        {
            return [Choice(MoveKind.Window, 16), .. onTrial || plan.Layers.Length > 1 ? [] : new[] { Choice(MoveKind.Wide, 32) }];
        }

        var choices = sizes.SelectMany(size => blocks.Select(block => Choice(MoveKind.Collapsed, size, block))).ToList();
        choices.AddRange(onTrial || blocks.Length == 0 ? [Choice(MoveKind.Path, cells)] : []);
        if (layer.Categories == 0 && layer.Layer.IsLinked.AsSpan().Contains(true))
        {
            choices.Add(Choice(MoveKind.Window, 16));
            bool needsFine = needed > rung || plan.Layers.Length > 1;
            choices.AddRange(needsFine ? [Choice(MoveKind.Fine, layer.Array.IsInteger ? 8 : 16)] : []);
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
        var approximation = factory.Proposals.PosteriorApproximation!;
        var needs = new double[plan.Graph.SlotCount];
        foreach (int slot in layer.Layer.Slots)
        {
            double range = (approximation.Highs[slot] - approximation.Lows[slot]) * approximation.Unexplained[slot];
            needs[slot] = range / (1.8 * approximation.ConditionalSds[slot]);
        }

        double need = PosteriorApproximation.Quantile(needs, layer.Layer.Slots, 0.75);
        return Math.Max(1, CellLadder.Count(cells => cells < need));
    }
}
