using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Filtering;

/// <summary>
/// Says which unknowns are states, for a filter to carry. The others are parameters, and come from the posterior. No parameter's
/// law reads a state.
/// </summary>
internal sealed class StateChoice
{
    private readonly NodeGraph graph;
    private readonly NodeTimes times;

    /// <param name="graph">The model.</param>
    /// <param name="times">Its times.</param>
    /// <param name="held">Nodes whose unknowns must be parameters, with all that they depend on.</param>
    public StateChoice(NodeGraph graph, NodeTimes times, IEnumerable<int> held)
    {
        (this.graph, this.times) = (graph, times);
        (IsState, IsRandom) = (new bool[graph.Nodes.Length], new bool[graph.Nodes.Length]);
        var isHeld = new bool[graph.Nodes.Length];
        foreach (int node in held.Concat(graph.Order.Where(CannotBeFiltered)))
        {
            isHeld[node] = true;
        }

        Ancestry.WithAncestors(graph, isHeld, _ => true);
        int[] free = Array.FindAll(graph.Order, node => IsUnknown(node) && !isHeld[node]);
        var series = graph.Variables.Where(IsSeries).ToHashSet();
        Mark(free.Where(node => graph.VariableOf(node) is var variable
            && (variable.IsHidden ? times[node] != NodeTimes.None : series.Contains(variable))));
        int[] users = SoleUsers();
        Mark([.. free.Where(node => StartsSeries(node) || ActsOnce(node, users[node]))]);
        Held = [.. series.Where(variable => variable.Nodes.Any(node => IsDrawn(node) && isHeld[node]))];
    }

    public bool[] IsState { get; }

    /// <summary>By node: whether it is a state, or is computed from one.</summary>
    public bool[] IsRandom { get; }

    /// <summary>The series that have to be parameters, in whole or in part.</summary>
    public Variable[] Held { get; }

    private bool IsUnknown(int node) => graph.Nodes[node].Kind == NodeKind.Unknown;

    /// <summary>Whether it is unknown, or a part of a vector that is computed from hidden unknowns.</summary>
    private bool IsDrawn(int node) => IsUnknown(node) || (graph.Nodes[node].Kind == NodeKind.Deterministic
        && graph.VariableOf(node).IsRandom && times.ReachOf(node) == times[node]);

    private bool CannotBeFiltered(int node) => graph.Nodes[node] is { Kind: NodeKind.Unknown, Law.CanBeDrawn: false }
        ? graph.Informed[node]
        : graph.Nodes[node].Kind == NodeKind.Observed && times[node] == NodeTimes.None;

    /// <summary>The starting values of a deterministic recursion are no series.</summary>
    private bool IsSeries(Variable variable) => times.AxisOf(variable) is not null && (DataVariables.IsObserved(graph, variable)
        || variable.Nodes.Where(IsDrawn).Select(node => times[node]).Distinct().Count() > Math.Min(2, times.Axes.End / 2));

    /// <summary>Whether it is the start of a recursion that other states drive.</summary>
    private bool StartsSeries(int node)
    {
        var variable = graph.VariableOf(node);
        return times.AxisOf(variable) is not null && IsRandom[variable.First + variable.Length - 1];
    }

    /// <summary>Whether it is the state before the first, or the noise of one observation in a long table.</summary>
    private bool ActsOnce(int node, int user) => user >= 0 && times[user] != NodeTimes.None
        && (IsState[user] || graph.Nodes[user].Kind == NodeKind.Observed)
        && (graph.VariableOf(node).Length > 1 || graph.Nodes[node].Law is NormalLaw);

    /// <summary>Makes states of some unknowns, and of all whose laws read a state.</summary>
    private void Mark(IEnumerable<int> states)
    {
        foreach (int node in states)
        {
            IsState[node] = IsRandom[node] = true;
        }

        foreach (int node in graph.Order.Where(node => graph.Nodes[node].Kind != NodeKind.Observed && !IsRandom[node]))
        {
            Array.ForEach(graph.Nodes[node].Arguments, own => own.ForEachVariable(parent => IsRandom[node] |= IsRandom[parent]));
            IsState[node] = IsRandom[node] && IsUnknown(node);
        }
    }

    /// <summary>
    /// By node: the one informed stochastic node that reads it; negative if there is none, or there are several.
    /// </summary>
    private int[] SoleUsers()
    {
        const int Nobody = -1, Several = -2;
        int[] users = [.. Enumerable.Repeat(Nobody, graph.Nodes.Length)];
        foreach (int node in Enumerable.Reverse(graph.Order).Where(node => graph.Informed[node]))
        {
            int user = graph.Nodes[node].Law is null ? users[node] : node;
            Array.ForEach(graph.Nodes[node].Arguments, argument => argument.ForEachVariable(
                parent => users[parent] = users[parent] == Nobody || users[parent] == user ? user : Several));
        }

        return users;
    }
}
