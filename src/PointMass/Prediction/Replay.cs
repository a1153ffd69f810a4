using PointMass.Draws;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Prediction;

/// <summary>
/// How to get the values of some nodes from a posterior draw: which to read from it, which to compute, and which to draw
/// because the fit did not have them. Nodes are matched to columns by name, so the graph may be longer than the fitted one.
/// </summary>
internal sealed class Replay
{
    private readonly NodeGraph graph;
    private readonly IDraws draws;

    /// <param name="graph">The model.</param>
    /// <param name="draws">Its posterior.</param>
    /// <param name="wanted">The nodes whose values are wanted.</param>
    /// <param name="isNew">Whether a node was no unknown of the fit.</param>
    /// <exception cref="InputException">The fit did not monitor a variable that is needed.</exception>
    public Replay(NodeGraph graph, IDraws draws, IEnumerable<int> wanted, Func<int, bool> isNew)
    {
        (this.graph, this.draws) = (graph, draws);
        var sources = FindSources(isNew);
        var needed = new bool[graph.Nodes.Length];
        foreach (int node in wanted)
        {
            needed[node] = true;
        }

        List<int> read = [], run = [], lacking = [];
        Action<int> need = parent => needed[parent] = true;
        foreach (int node in Enumerable.Reverse(graph.Order)
            .Where(node => needed[node] && graph.Nodes[node].Kind != NodeKind.Observed))
        {
            if (sources[node] == Source.Column)
            {
                read.Add(node);
            }
            else if (sources[node] == Source.Lacking && !IsPlainlyComputed(node))
            {
                lacking.Add(node);
            }
            else
            {
                run.Add(node);
                Array.ForEach(graph.Nodes[node].Arguments, argument => argument.ForEachVariable(need));
            }
        }

        RequireNone(lacking);
        ReadNodes = [.. read.OrderBy(ColumnOf)];
        Columns = Array.ConvertAll(ReadNodes, ColumnOf);
        RunNodes = [.. Enumerable.Reverse(run)];
        ForwardSampler.RequireDrawable(graph, RunNodes);
    }

    private enum Source : byte
    {
        Computed,
        Column,

        /// <summary>Drawn afresh, or computed from something that is, so that a column of its name would be stale.</summary>
        New,
        Lacking,
    }

    /// <summary>The nodes to read, in the order of their <see cref="Columns"/>.</summary>
    public int[] ReadNodes { get; }

    public int[] Columns { get; }

    /// <summary>The nodes to compute or draw after that, parents first.</summary>
    public int[] RunNodes { get; }

    // A deterministic node is computed where it can be. Otherwise its column serves, as it must for the shares of a
    // Dirichlet vector, whose parents are hidden.
    private Source[] FindSources(Func<int, bool> isNew)
    {
        var sources = new Source[graph.Nodes.Length];
        bool anyNew = false, anyLacking = false;
        Action<int> look = parent =>
        {
            anyNew |= sources[parent] == Source.New;
            anyLacking |= sources[parent] == Source.Lacking;
        };
        foreach (int node in graph.Order)
        {
            bool isComputed = graph.Nodes[node].Kind == NodeKind.Deterministic;
            (anyNew, anyLacking) = (isNew(node), false);
            if (isComputed)
            {
                graph.Nodes[node].Definition.ForEachVariable(look);
            }

            sources[node] = anyNew ? Source.New
                : isComputed && !anyLacking ? Source.Computed
                : ColumnOf(node) >= 0 ? Source.Column
                : Source.Lacking;
        }

        return sources;
    }

    /// <summary>Whether the advice should name a node's parents, which a fit monitors by default, and not the node.</summary>
    private bool IsPlainlyComputed(int node) => graph.Nodes[node].Kind == NodeKind.Deterministic
        && !graph.Nodes[node].Definition.Variables().Exists(parent => graph.VariableOf(parent).IsHidden);

    private int ColumnOf(int node) => graph.VariableOf(node).IsHidden ? -1 : draws.Columns.ColumnOf(graph.NameOf(node));

    private void RequireNone(List<int> lacking)
    {
        string[] names = [.. lacking.Select(node => graph.VariableOf(node).Name).Distinct().Order(StringComparer.Ordinal)];
        if (names.Length > 0)
        {
            string enough = string.Join(',', draws.Columns.Variables.Select(variable => variable.Name).Union(names));
            throw new InputException($"This needs the draws of {string.Join(", ", names)}, which the fit did not monitor. "
                + $"Fit again without --monitor, or with --monitor {enough}.");
        }
    }
}
