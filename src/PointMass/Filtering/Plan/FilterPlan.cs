using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Filtering;

/// <summary>A node whose filtered law is wanted.</summary>
/// <param name="Node">The node.</param>
/// <param name="Output">Its place in a <see cref="PassRecord"/>.</param>
/// <param name="Formula">
/// Null if a step records it. Otherwise its value, in which the variables after the graph's nodes are the record's places.
/// </param>
/// <param name="Sources">The places that it is, or is computed from.</param>
internal sealed record Wanted(int Node, int Output, Expr? Formula, int[] Sources);

/// <summary>
/// The model as written, turned into passes forwards through time. A state is drawn just before the first observation that needs
/// it, so lags, gaps and coupled series are no special cases. Immutable.
/// </summary>
internal sealed class FilterPlan
{
    // A series that reads further back, as a running sum that is written out does, would keep the whole past in the filter.
    private const int LongestLookBack = 40;

    private readonly List<Step> steps = [];
    private readonly List<Wanted> wanted = [];
    private readonly Partition sets;
    private readonly bool[] isScheduled;
    private readonly int[] registers;

    /// <param name="graph">The model.</param>
    /// <param name="times">Its times.</param>
    /// <param name="states">Its states.</param>
    /// <param name="series">The arrays along time whose filtered laws are wanted.</param>
    /// <exception cref="NoFilterException">The states cannot be carried.</exception>
    public FilterPlan(NodeGraph graph, NodeTimes times, StateChoice states, IEnumerable<Variable> series)
    {
        (Graph, Times, States, Carried) = (graph, times, states, new CarriedNodes(graph, states));
        (sets, isScheduled, registers) = (new(graph.Nodes.Length), new bool[graph.Nodes.Length], new int[graph.Nodes.Length]);
        Observations = Observation.InOrder(graph, times);
        Outputs = Observations.Length;
        var kinds = series.ToLookup(IsLocalInTime);
        LeftOut = [.. kinds[false]];
        var nodesAt = kinds[true].SelectMany(variable => variable.Nodes).Where(IsComputedOrDrawn).ToLookup(node => times[node]);
        var observedAt = Enumerable.Range(0, Observations.Length).ToLookup(i => times[Observations[i].Node]);
        foreach (int time in nodesAt.Concat(observedAt).Select(group => group.Key).Distinct().Order())
        {
            foreach (int i in observedAt[time])
            {
                var (node, value, law, arguments, _) = Observations[i];
                Add(new(StepKind.Observe, node, law, Array.ConvertAll(arguments, Carried.WriteOut), time, i) { Value = value });
            }

            Record(nodesAt[time], time);
        }

        HasFormulas = wanted.Exists(own => own.Formula is not null);
        Passes = [.. steps.SelectMany(Split).GroupBy(SetOf).Select(own => PassOf([.. own]))];
    }

    public NodeGraph Graph { get; }

    public NodeTimes Times { get; }

    public StateChoice States { get; }

    public CarriedNodes Carried { get; }

    /// <summary>They have the first places of a record.</summary>
    public Observation[] Observations { get; }

    public IReadOnlyList<Wanted> Wanted => wanted;

    /// <summary>Whether any of those is computed from the records of others.</summary>
    public bool HasFormulas { get; }

    /// <summary>The series that were wanted, but are computed from states of distant times.</summary>
    public Variable[] LeftOut { get; }

    public Pass[] Passes { get; }

    /// <summary>The places of a record.</summary>
    public int Outputs { get; private set; }

    /// <summary>Where its pass holds a carried node.</summary>
    public int RegisterOf(int node) => registers[node];

    private bool IsComputedOrDrawn(int node) => Graph.Nodes[node].Kind is NodeKind.Deterministic or NodeKind.Unknown;

    private bool IsLocalInTime(Variable variable) => variable.Nodes.Where(IsComputedOrDrawn).All(node =>
        Times.ReachOf(node) <= Times[node] + 1 && Array.TrueForAll(
            Carried.ReadBy(Carried.WriteOut(Expr.Variable(node))),
            read => Times[read] == NodeTimes.None || Times[read] >= Times[node] - LongestLookBack));

    /// <summary>Adds a step, after those of the nodes that it reads.</summary>
    private void Add(Step step)
    {
        int[] parents = Carried.ReadBy(step.Arguments);
        Array.ForEach(parents, parent => Schedule(parent, step.Time));
        Array.ForEach(parents, parent => sets.Join(parent, step.Node));
        steps.Add(step);
    }

    private void Schedule(int node, int time)
    {
        if (!isScheduled[node])
        {
            isScheduled[node] = true;
            Add(Graph.Nodes[node].Law is { } law
                ? new(StepKind.Draw, node, law, Array.ConvertAll(Graph.Nodes[node].Arguments, Carried.WriteOut), time)
                : new(StepKind.Compute, node, null, [Carried.DefinitionOf(node)], time));
        }
    }

    /// <summary>A total over the rows of a panel is computed from their records, so that it does not join them.</summary>
    private void Record(IEnumerable<int> nodes, int time)
    {
        var (places, first) = (new OrderedDictionary<int, int>(), Outputs);
        var formulas = nodes.Select(node => (Node: node, Value: Carried.WriteOut(Expr.Variable(node)))).ToList();
        foreach (int read in formulas.SelectMany(formula => Carried.ReadBy(formula.Value)))
        {
            Schedule(read, time);
            places.TryAdd(read, first + places.Count);
        }

        steps.Add(new(StepKind.Record, -1, null, [.. places.Keys.Select(Expr.Variable)], time, first));
        Outputs += places.Count;
        foreach (var (node, value) in formulas)
        {
            int[] sources = Array.ConvertAll(Carried.ReadBy(value), read => places[read]);
            wanted.Add(places.TryGetValue(node, out int place) ? new(node, place, null, sources) : new(
                node,
                Outputs++,
                value.Substitute(read => places.TryGetValue(read, out int at) ? Expr.Variable(Graph.Nodes.Length + at) : null),
                sources));
        }
    }

    /// <summary>A record of several sets becomes one for each, which names its nodes' places.</summary>
    private IEnumerable<Step> Split(Step step) => step.Kind != StepKind.Record ? [step]
        : step.Arguments.Index().GroupBy(read => sets.RootOf(read.Item.Index)).Select(own =>
            new Step(StepKind.Record, own.Key, null, [.. own.Select(read => read.Item)], step.Time)
            {
                Places = [.. own.Select(read => step.Output + read.Index)],
            });

    /// <summary>The observations that read no state share one pass.</summary>
    private int SetOf(Step step) =>
        step.Kind == StepKind.Observe && !Array.Exists(step.Arguments, Carried.Varies) ? -1 : sets.RootOf(step.Node);

    /// <summary>Numbers the stages, and gives each node a register from its step until the last that reads it.</summary>
    private Pass PassOf(Step[] own)
    {
        Dictionary<int, Step> lastReaders = [];
        foreach (var step in own)
        {
            foreach (int node in Carried.ReadBy(step.Arguments))
            {
                lastReaders[node] = step;
            }
        }

        var (free, width) = (new Stack<int>(), 0);
        foreach (var (i, step) in own.Index())
        {
            step.Stage = i == 0 ? 0 : own[i - 1].Stage + (step.Time == own[i - 1].Time ? 0 : 1);
            if (step.Kind is StepKind.Draw or StepKind.Compute)
            {
                registers[step.Node] = free.TryPop(out int register) ? register : width++;
                lastReaders[step.Node].Released.Add(registers[step.Node]);
            }

            step.Released.ForEach(free.Push);
        }

        return new Pass(own, width);
    }
}
