using PointMass.Graph;
using PointMass.Grids;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>Builds one chain's moves from their choices, and keeps them while warm-up tries them out.</summary>
internal sealed class MoveFactory(ModelPlan plan, IStrategy strategy, int threads)
{
    // A tuned step is about this many standard deviations of the full conditional.
    private const double StepsPerSd = 2.3;

    private readonly Dictionary<MoveChoice, TunedMove> moves = [];

    public ModelPlan Plan => plan;

    public Proposals Proposals { get; } = new(plan);

    /// <summary>A Gibbs or slice move for every real parameter.</summary>
    public IEnumerable<TunedMove> ParameterMoves =>
        plan.Parameters.Select((_, i) => Get(new MoveChoice(plan.ConjugacyOf(i) is null ? MoveKind.Slice : MoveKind.Gibbs, i)));

    /// <summary>The sweep of that kind, unless it has no sites.</summary>
    public IEnumerable<TunedMove> Sweep(SweepKind kind) =>
        plan.Sweep(kind).Sites.Length == 0 ? [] : [Get(new MoveChoice(MoveKind.Sweep, (int)kind))];

    public TunedMove Get(MoveChoice choice) =>
        moves.GetValueOrDefault(choice) ?? (moves[choice] = new TunedMove(choice, Build(choice)));

    /// <summary>The most used move that differs from a choice only in size or precision.</summary>
    public TunedMove? Relative(MoveChoice choice) => moves.Values
        .Where(move => move.Choice with { Size = choice.Size, Precision = choice.Precision } == choice)
        .MaxBy(move => move.AcceptanceCounts.Proposed);

    /// <summary>Lets go of all other moves, whose tables can be large.</summary>
    public void KeepOnly(IEnumerable<TunedMove> kept)
    {
        foreach (var move in moves.Values.Except(kept).ToList())
        {
            moves.Remove(move.Choice);
        }
    }

    /// <summary>By slot: each state's standard deviation given all else, as the single-site sweep has found it.</summary>
    public double[] ConditionalSds(double[] values)
    {
        var sds = new double[plan.Graph.SlotCount];
        var sites = plan.Sweep(SweepKind.All).Sites;
        foreach (var sweep in Sweep(SweepKind.All))
        {
            for (int i = 0; i < sites.Length; i++)
            {
                var unknown = sites[i].Unknown;
                double step = ((SweepMove)sweep.Move).StepSizes[i];
                var scale = UnconstrainingTransform.Of(unknown);
                if (!unknown.IsInteger && !scale.IsIdentity)
                {
                    step = Math.Min(step, 2) * scale.Slope(values[unknown.Slot]);
                }

                sds[unknown.Slot] = step / StepsPerSd;
            }
        }

        return sds;
    }

    private SweepMove ClusterSweep()
    {
        var clusters = new SweepPlan(plan.Graph, Proposals.Clusters);
        var sweep = new SweepMove(plan.Model, clusters);
        for (int i = 0; i < clusters.Sites.Length; i++)
        {
            sweep.StepSizes[i] = Math.Max(sweep.LeastStep(i), 1.5 * Proposals.PosteriorApproximation!.Sds[clusters.Sites[i].Unknown.Slot]);
        }

        return sweep;
    }

    private IMove Build(MoveChoice choice)
    {
        var (kind, target, block, size, precision) = choice;
        return strategy.Build(choice, Proposals) ?? kind switch
        {
            MoveKind.Sweep => new SweepMove(plan.Model, plan.Sweep((SweepKind)target)),
            MoveKind.Field => Proposals.Field(),
            MoveKind.Clusters => ClusterSweep(),
            MoveKind.Gibbs => new GibbsMove(plan.Model, plan.Parameters[target], plan.ConjugacyOf(target)!),
            MoveKind.Slice => new SliceMove(plan.Model, plan.Parameters[target]),
            MoveKind.Window or MoveKind.Fine => new PathMove(
                plan.Model, plan.Layers[target].Layer, Proposals.Window(target, isFine: kind == MoveKind.Fine), size, precision),
            MoveKind.Wide => new PathMove(plan.Model, plan.Layers[target].Layer, Proposals.WideCells(target), size, precision),
            MoveKind.Path => new PathMove(
                plan.Model, plan.Layers[target].Layer, Proposals.Cells(target, dragged: false), size, precision),
            MoveKind.Block => new BlockMove(
                plan.Model, plan.Layers[target].Layer, length: 4, overlap: 1,
                new CellDesign(size, 1.0 / size), new CellPlacement(null, Proposals.Spans)),
            MoveKind.Collapsed => new CollapsedMove(
                plan.Model, Proposals.Block(block), Proposals.Drag(block, target),
                new(plan.Layers[target].Layer, Proposals.Cells(target, dragged: true), size, precision), threads),
            MoveKind.Drag => new DragMove(plan.Model, Proposals.Block(block), Proposals.Drag(block, layer: null), threads),
            MoveKind.Hamiltonian => Proposals.Hamiltonian(size),
            _ => throw new InvalidDataException($"This sampler has no move of kind {kind}."),
        };
    }
}
