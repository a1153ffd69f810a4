using PointMass.Data;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// The time of each node, as the data count it: the first is 1. An element of an array along time has that of its subscript. An
/// observation with no such subscript, as in a long table, has that of the latest element that it reads.
/// </summary>
internal sealed class NodeTimes
{
    /// <summary>The time of a parameter, and of side data.</summary>
    public const int None = int.MinValue;

    private readonly NodeGraph graph;
    private readonly ElementLabels labels;
    private readonly Dictionary<Variable, int> axes = [];
    private readonly int[] times;

    // By node: the latest element along time that it reads, and the time of the latest unknown one.
    private readonly int[] latest, reaches;

    /// <inheritdoc cref="TimeAxes(ModelSyntax, NodeGraph, IDataSource, string?)"/>
    public NodeTimes(ModelSyntax model, NodeGraph graph, BoundData data, string? along)
    {
        (this.graph, labels, Axes) = (graph, data.Labels, new TimeAxes(model, graph, data, along));
        (times, latest, reaches) = (Filled(None), Filled(-1), Filled(None));
        var placed = new AxisInference(model, graph, data).Infer(Axes);
        foreach (var variable in graph.Variables.Where(variable => !variable.IsHidden))
        {
            int axis = Axes.AxisOf(variable.Name);
            if (axis >= 0 && axis < variable.Dimensions.Length && 2 * variable.Dimensions[axis] >= Axes.End)
            {
                axes[variable] = axis;
                int offset = placed.AxisOf(variable.Name, axis)?.Offset ?? 0;
                for (int node = variable.First; node < variable.First + variable.Length; node++)
                {
                    times[node] = TimeSubscript.At(variable, node, axis) + 1 - offset;
                }
            }
        }

        DateHiddenUnknowns();
        Array.ForEach(graph.Order, Follow);
        SideData = [.. FindSideData()];
        foreach (int node in graph.Order.Where(node => graph.Nodes[node].Kind == NodeKind.Observed))
        {
            times[node] = SideData.Contains(graph.VariableOf(node)) ? None : TimeOrThatOfLatest(node);
        }

        int[] Filled(int value) => [.. Enumerable.Repeat(value, graph.Nodes.Length)];
    }

    public TimeAxes Axes { get; }

    /// <summary>
    /// Observed variables that span the times, as a table of recaptures does. They count as known from the start.
    /// </summary>
    public HashSet<Variable> SideData { get; }

    public int this[int node] => times[node];

    /// <summary>The subscript that is time, from 0; null if it has none.</summary>
    public int? AxisOf(Variable variable) => axes.TryGetValue(variable, out int axis) ? axis : null;

    /// <summary>The time of the latest unknown that a node is computed or drawn from.</summary>
    public int ReachOf(int node) => reaches[node];

    /// <summary>The same number for all the nodes of a variable that differ only in time.</summary>
    public int SeriesOf(int node)
    {
        var variable = graph.VariableOf(node);
        return AxisOf(variable) is not { } axis ? (latest[node] < 0 ? variable.First : SeriesOf(latest[node]))
            : node - (TimeSubscript.At(variable, node, axis) * (int)Shape.Count(variable.Dimensions[..axis]));
    }

    /// <summary>A node's time and what its other subscripts stand for, as far as the data say.</summary>
    public (string? Time, string? Label) LabelsOf(int node)
    {
        var variable = graph.VariableOf(node);
        var (time, label) = labels.Of(variable.Name, variable.SubscriptsOf(node), AxisOf(variable));
        return (time ?? (times[node] == None ? null : TextOf(times[node])), label);
    }

    /// <summary>Such as <c>1970</c>; null if the data have no times.</summary>
    public string? TextOf(int time) => Axes.Times?.At(time - 1);

    private int TimeOrThatOfLatest(int node) => times[node] != None || latest[node] < 0 ? times[node] : times[latest[node]];

    /// <summary>A Dirichlet vector or a Wishart matrix is computed from hidden unknowns, which have its time.</summary>
    private void DateHiddenUnknowns()
    {
        int[] passed = [.. times];
        foreach (int node in Enumerable.Reverse(graph.Order).Where(node => passed[node] != None))
        {
            var (variable, own) = (graph.VariableOf(node), graph.Nodes[node]);
            times[node] = variable.IsHidden && own.Kind == NodeKind.Unknown ? passed[node] : times[node];
            if (own.Kind == NodeKind.Deterministic && (variable.IsRandom || variable.IsHidden))
            {
                own.Definition.ForEachVariable(
                    parent => passed[parent] = graph.VariableOf(parent).IsHidden ? passed[node] : passed[parent]);
            }
        }
    }

    private void Follow(int node)
    {
        foreach (Expr argument in graph.Nodes[node].Arguments)
        {
            argument.ForEachVariable(parent =>
            {
                bool isTimed = times[parent] != None;
                int element = isTimed ? parent : latest[parent];
                latest[node] =
                    element >= 0 && (latest[node] < 0 || times[element] > times[latest[node]]) ? element : latest[node];
                reaches[node] = Math.Max(
                    reaches[node], isTimed && graph.Nodes[parent].Kind == NodeKind.Unknown ? times[parent] : reaches[parent]);
            });
        }
    }

    /// <summary>Those that read states of later times, and counts that are shared out among the times.</summary>
    private IEnumerable<Variable> FindSideData()
    {
        bool IsObserved(int node) => graph.Nodes[node].Kind == NodeKind.Observed;
        bool Spans(int[] vector) => Array.TrueForAll(vector, IsObserved) && graph.Nodes[vector[0]].Law is CellLaw
            && (vector.Select(TimeOrThatOfLatest).Distinct().Count() > 1 || vector.Length > Math.Max(5, Axes.End - 2));
        return graph.Order.Where(node => IsObserved(node) && times[node] != None && reaches[node] > times[node] + 1)
            .Concat(graph.Vectors.Where(Spans).Select(vector => vector[0])).Select(graph.VariableOf);
    }
}
