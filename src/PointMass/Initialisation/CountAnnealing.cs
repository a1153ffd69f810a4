using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Initialisation;

/// <summary>
/// Brings coupled count series to the data before it holds them to their dynamics. Large counts obey their dynamics so
/// tightly that a search of one series at a time can end on a path that fits the dynamics and not the data. So the counts'
/// own densities are raised to a power, which climbs from near 0 to 1.
/// </summary>
internal static class CountAnnealing
{
    private const int Steps = 400, StepsHeld = 60, StepsPerSearch = 4;
    private const double LeastPower = 1e-3, LeastParameterRate = 0.125;

    public static bool Applies(GridLayer layer) => layer is { Array: { IsInteger: true, Role: Role.Series }, Categories: 0 };

    public static void Run(ModelStructure structure, ChainState state, double widest, CancellationToken cancellation)
    {
        var counts = structure.Layers.Where(Applies).SelectMany(layer => layer.Sites).Select(site => site.Node).ToHashSet();
        var graph = structure.Graph.With(family =>
            Array.Exists(family.Nodes, counts.Contains) ? Tempered(family, structure.Graph.SpareSlot) : family);
        var model = structure.Model with { Graph = graph };
        var searches = structure.Layers.Select(layer => new PathSearch(model, layer, cells: 8, Precision.Double)).ToList();
        bool[] isHeld = DetectionRates(structure.Graph.Nodes, counts);
        isHeld = isHeld.Contains(true) && structure.Switches.Uses(Mechanism.HeldDetection) ? isHeld : new bool[isHeld.Length];
        var reals = new SweepPlan(graph, structure.Sweep(SweepKind.Reals).Sites.Where(site => !isHeld[site.Unknown.Node]));
        var sweeps = Schedule.OnceEach(new[] { reals, structure.Sweep(SweepKind.Integers), structure.Sweep(SweepKind.Ties) }
            .Where(sweep => sweep.Sites.Length > 0)
            .Select(sweep => new SweepTuner(model, sweep)));
        var parameters = Schedule.OnceEach(structure.Parameters.Where(parameter => !isHeld[parameter.Node])
            .Select(parameter => new SliceTuner(new MoveSpec("search"), new SliceMove(model, parameter))));

        // Side tables can make the parameters far dearer than the counts, and they need no annealing.
        parameters = parameters.Times(Math.Clamp(2 * sweeps.Work / parameters.Work, LeastParameterRate, 1));
        for (int step = -StepsHeld; step <= Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            state.Values[structure.Graph.SpareSlot] =
                Math.Pow(LeastPower, Math.Pow(1 - (Math.Max(step, 0) / (double)Steps), 1.5));
            if (step < 0 || step % StepsPerSearch == 0)
            {
                double width = 8 * Math.Pow(widest / 8, state.Random.Uniform());
                searches.ForEach(search => search.Step(state, width));
            }

            sweeps.Run(state, gain: 1);
            sweeps.Run(state, gain: 1);
            if (step >= 0)
            {
                parameters.Run(state, gain: 0.5);
            }
        }
    }

    /// <summary>
    /// By node: whether it sets the chance of seeing one of an open population. Tempered counts are all but flat, so there is
    /// more room for them the larger they are. If that chance were free it would fall to nothing, and stay there.
    /// </summary>
    private static bool[] DetectionRates(NodeGraph graph, HashSet<int> counts)
    {
        var marked = new bool[graph.Nodes.Length];
        bool isOpen = counts.Any(count => graph.Nodes[count].Law is not BinomialLaw);
        foreach (var node in graph.Nodes)
        {
            if (isOpen && node is { Kind: NodeKind.Observed, Law: BinomialLaw, Arguments: [var chance, { IsConstant: false }] })
            {
                chance.ForEachVariable(parent => marked[parent] = true);
            }
        }

        return Ancestry.WithAncestors(graph, marked, node => graph.Nodes[node].Kind == NodeKind.Deterministic);
    }

    private static Family Tempered(Family family, int powerSlot) =>
        new(
            Expr.Possible(family.Template) * Expr.Variable(family.Leaves.Length),
            [.. family.Leaves, new Leaf([powerSlot], null)],
            family.Nodes);
}
