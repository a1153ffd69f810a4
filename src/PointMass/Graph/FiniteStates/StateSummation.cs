using PointMass.Distributions;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Finds the arrays of states that can be summed out, decides whether that pays, and writes out their sums.</summary>
internal sealed class StateSummation
{
    // The trellises may have this many transitions for each state, or the second number in all.
    private const int TransitionsPerState = 40, TransitionsInAnyModel = 100_000;

    // A latent series that the weights read loses its grid, which pays only if the finite states far outnumber its own.
    private const int LeastStatesPerSeriesState = 4;

    // An array with under this share of the states, which ties all the others into one row, is better left to the chain.
    private const double LeastShareOfOneRow = 0.02;

    private readonly NodeGraph graph;
    private readonly bool[] informed;
    private readonly HashSet<Origin> recursions;
    private readonly WeightGraph weights;
    private readonly bool onlyWhereItPays;
    private readonly Switchboard switches;
    private readonly HashSet<int> inCountRows = [];
    private readonly List<CountGroup> countGroups = [];

    private StateSummation(
        NodeGraph graph, bool[] informed, HashSet<Origin> recursions, bool onlyWhereItPays, Switchboard switches)
    {
        (this.graph, this.informed, this.recursions, this.onlyWhereItPays) = (graph, informed, recursions, onlyWhereItPays);
        (weights, this.switches) = (new WeightGraph(graph, recursions), switches);
    }

    /// <summary>Null if nothing is summed out.</summary>
    /// <exception cref="InputException">No path of some row's states makes its data possible.</exception>
    public static SummedStates? Find(
        NodeGraph graph, bool[] informed, HashSet<Origin> recursions, bool onlyWhereItPays = true, Switchboard? switches = null)
    {
        var (counts, finite) = (ArraysOf(graph, informed, TreeSummation.MayBeCount), ArraysOf(graph, informed, MayBeFinite));
        if (counts.Count + finite.Count == 0)
        {
            return null;
        }

        // Each kind of sum takes what the kind before it has left. The first does not draw its states by inversion, as ties need.
        var summation = new StateSummation(graph, informed, recursions, onlyWhereItPays, switches ?? new());
        summation.SumOutCounts(
            Mechanism.PoissonSums,
            graph.Ties is null ? ArraysOf(graph, informed, CountSummation.MayBeCount) : [],
            CountSummation.TrySum);
        counts.RemoveAll(array => summation.IsSummed(array));
        summation.SumOutCounts(
            Mechanism.CountSums,
            counts.Exists(array => TreeSummation.IsUnbounded(graph, array)) ? counts : [],
            summation.TrySumTrees);
        finite.RemoveAll(summation.IsSummed);
        var groups = finite.Count == 0 ? [] : summation.SumOut(finite);
        return groups.Count + summation.countGroups.Count == 0 ? null : new(summation.weights, groups, summation.countGroups);
    }

    /// <summary>A binomial's size may be a finite state itself, which shows only once that has values.</summary>
    private static bool MayBeFinite(Node node) =>
        node.Law is BernoulliLaw or CategoricalLaw ? node.Arguments.Length <= StepTable.MostValues
        : (node.Law is BinomialLaw && !node.Arguments[1].IsConstant)
            || (node.Law!.IsDiscrete && ValueRange.Of(node) is var range && range.Greatest - range.Least < StepTable.MostValues);

    /// <summary>The arrays that have informed unknowns, all of which pass a test.</summary>
    private static List<Variable> ArraysOf(NodeGraph graph, bool[] informed, Func<Node, bool> test) =>
        [.. graph.Variables.Where(variable =>
        {
            var states = variable.Nodes.Where(node => informed[node] && graph.Nodes[node].Kind == NodeKind.Unknown);
            return variable.Length > 1 && states.Any() && states.All(node => test(graph.Nodes[node]));
        })];

    private void SumOutCounts(
        Mechanism kind, List<Variable> candidates, Func<NodeGraph, WeightGraph, StateGroup, CountGroup?> trySum)
    {
        foreach (var found in candidates.Count == 0 ? [] : RowFinder.Find(graph, informed, candidates))
        {
            if (!found.HasOtherChildren && !IsReadByCounts(found) && !found.Arrays.Exists(array => array.IsHeld)
                && trySum(graph, weights, found) is { } summed
                && Pays(new(weights, [], [summed]), found.Arrays.Sum(StateCount)) && switches.Uses(kind))
            {
                countGroups.Add(summed);
                inCountRows.UnionWith(summed.Rows.SelectMany(row => row.Nodes));
            }
        }
    }

    private CountGroup? TrySumTrees(NodeGraph nodes, WeightGraph arithmetic, StateGroup group) =>
        group.Arrays.Exists(array => TreeSummation.IsUnbounded(nodes, array))
        && (!onlyWhereItPays || nodes.Ties is not null || (TreeSummation.Pays(group) && TreeSummation.IsAffordable(nodes, group)))
            ? TreeSummation.TrySum(nodes, arithmetic, group)
            : null;

    private bool IsSummed(Variable array) => countGroups.Exists(group => group.Arrays.Contains(array));

    private bool IsReadByCounts(StateGroup group) =>
        inCountRows.Count > 0 && group.Rows.Exists(row => row.Any(inCountRows.Contains));

    /// <summary>
    /// Whether the states of one row drive a recursion together with real innovations. With the states summed out, each
    /// innovation would have a mode for each of their values, where the recursion's levels have one.
    /// </summary>
    private bool ScalesInnovations(StateGroup group) => onlyWhereItPays && group.Rows is [var row] && row.Any(node =>
        graph.Nodes[node] is { Kind: NodeKind.Deterministic } own && recursions.Contains(own.Origin!)
        && own.Definition.Variables().Exists(parent =>
            graph.Nodes[parent] is { Kind: NodeKind.Unknown, Law.IsDiscrete: false } && graph.VariableOf(parent).Length > 1));

    /// <summary>
    /// Where a group cannot be summed out whole, its smallest array is left to the chain, and the rest are tried.
    /// </summary>
    private List<SummedGroup> SumOut(List<Variable> candidates)
    {
        var summed = new List<SummedGroup>();
        foreach (var group in RowFinder.Find(graph, informed, candidates))
        {
            int[] counts = [.. group.Arrays.Select(StateCount)];
            bool isTiedByFew = group.Rows.Count == 1 && counts.Min() < LeastShareOfOneRow * counts.Sum();
            bool isFewLongSeries = onlyWhereItPays && graph.Ties is null
                && counts is [int count] && count / group.Rows.Count > LongSeries(group.Rows.Count);
            if (!group.HasOtherChildren && !IsReadByCounts(group) && !isTiedByFew && !isFewLongSeries && !ScalesInnovations(group)
                && TrySum(group, counts.Sum()) is { } found && Pays(new(weights, [found], []), counts.Sum())
                && switches.Uses(Mechanism.FiniteSums))
            {
                summed.Add(found);
            }
            else if (group.Arrays.Count > 1)
            {
                group.Arrays.RemoveAt(Array.IndexOf(counts, counts.Min()));
                summed.AddRange(SumOut(group.Arrays));
            }
        }

        return summed;
    }

    /// <summary>
    /// Beyond this length, a few series mix faster by the forward-backward move, with Gibbs moves given their paths.
    /// </summary>
    private static int LongSeries(int rows) => Math.Max(40, 10 * rows);

    private int StateCount(Variable array) =>
        array.Nodes.Count(node => informed[node] && graph.Nodes[node].Kind == NodeKind.Unknown);

    private SummedGroup? TrySum(StateGroup group, int stateCount)
    {
        var table = new StepTable(weights);
        var (program, writer, summer) = (new RowProgram(graph, weights), new StepWriter(table), new PathSummer(weights, table));
        var (distinct, sums, rows) = (new Numbering(), new List<PathSum>(), new List<SummedRow>());
        long largestSize = Math.Max(TransitionsInAnyModel, (long)TransitionsPerState * stateCount);
        foreach (var row in group.Rows)
        {
            program.Read(row);
            if (!writer.TryWrite(program))
            {
                return null;
            }

            int number = distinct.Of(writer.Steps);
            if (number == sums.Count)
            {
                if (summer.TrySum(writer.Steps, largestSize) is not { } sum)
                {
                    return summer.DeadEnd is var (step, obstacle)
                        ? throw Impossible(writer.NodeOf(program, step, obstacle.Factor), program.States[step], obstacle)
                        : null;
                }

                sums.Add(sum);
            }

            rows.Add(new SummedRow(row, [.. program.States], sums[number]));
        }

        return new SummedGroup(group.Arrays, rows);
    }

    private bool Pays(SummedStates summed, int stateCount)
    {
        if (!onlyWhereItPays)
        {
            return true;
        }

        bool[] remaining = summed.Remaining(graph, informed);
        bool[] isSeries = StateNodes.Find(graph, remaining, Levels.Find(graph, remaining, recursions));
        int seriesStates =
            weights.InputsOf(summed.Results).Count(node => isSeries[node] && graph.Nodes[node].Law is not BernoulliLaw);
        return stateCount >= LeastStatesPerSeriesState * seriesStates;
    }

    private InputException Impossible(int index, int state, Obstacle obstacle)
    {
        var node = graph.Nodes[index];
        string subject = node.Kind == NodeKind.Observed
            ? $"the observation {graph.NameOf(index)} = {NumberText.Of(node.Value)} is impossible"
            : $"{graph.NameOf(index)} has no possible value";
        string tried = obstacle.Lowest > obstacle.Highest || state == index ? ""
            : $" with {graph.NameOf(state)} = {NumberText.Of(obstacle.Lowest)} to {NumberText.Of(obstacle.Highest)}";
        return new InputException(
            $"{node.Origin!.Place}: {subject} under {node.Law!.Name}{tried}, on every path of the states that the model and the "
            + "earlier data allow. Check these data against the model.");
    }

    public sealed class Rewrite : IRewrite
    {
        public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest) => rest(
            draft with { States = Find(draft.Nodes, draft.Nodes.Informed, draft.Nodes.Recursions, switches: draft.Switches) });
    }
}
