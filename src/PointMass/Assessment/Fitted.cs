using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Language;

namespace PointMass.Assessment;

/// <summary>A fit, as all that assesses it needs it. Make it on a deep stack.</summary>
internal sealed class Fitted(ModelSyntax model, BoundData data, IDraws draws, IReadOnlyList<NodeSummary> summaries, string? along)
{
    private readonly Dictionary<string, NodeSummary> byName = summaries.ToDictionary(summary => summary.Name);
    private double[]? oneDraw;

    public ModelSyntax Model => model;

    public BoundData Data => data;

    public IDraws Draws => draws;

    /// <summary>The model as written.</summary>
    public NodeGraph Graph { get; } = Unroller.Unroll(model, data);

    /// <exception cref="InputException">The model has no such time as the user named.</exception>
    public NodeTimes Times => field ??= new NodeTimes(model, Graph, data, along);

    /// <summary>Whether the fit kept any of a variable's draws.</summary>
    public bool IsMonitored(Variable variable) => draws.Columns.Find(variable.Name) is not null;

    /// <summary>Null if the fit did not keep it.</summary>
    public NodeSummary? SummaryOf(int node) => byName.GetValueOrDefault(Graph.NameOf(node));

    /// <summary>A node's name, time and label, with no figures.</summary>
    public NodeSummary Blank(int node)
    {
        var (time, label) = Times.LabelsOf(node);
        return new NodeSummary(Graph.NameOf(node), Graph.VariableOf(node).Name) { Time = time, Label = label };
    }

    /// <summary>The arrays along time that are not data, and have something unknown about them.</summary>
    public IEnumerable<Variable> Series() => Graph.Variables.Where(variable => Times.AxisOf(variable) is not null
        && !DataVariables.IsObserved(Graph, variable)
        && variable.Nodes.Any(node => Graph.Nodes[node].Kind is NodeKind.Unknown or NodeKind.Deterministic));

    /// <summary>A draw of the fit as starting values for this model or one with fewer observations, by its nodes.</summary>
    public double[] StartFor(NodeGraph graph)
    {
        double[] start = [.. Enumerable.Repeat(double.NaN, graph.Nodes.Length)];
        var kept = (from variable in graph.Variables
                    let columns = variable.IsHidden ? null : draws.Columns.Find(variable.Name)
                    where columns is not null && columns.Dimensions.SequenceEqual(variable.Dimensions)
                    from node in variable.Nodes
                    let column = columns.ColumnAt(node - variable.First)
                    where column >= 0 && graph.Nodes[node].Kind == NodeKind.Unknown
                    select (Node: node, Column: column)).ToList();
        oneDraw ??= draws.Rows([.. Enumerable.Range(0, draws.Columns.Count)]).First();
        kept.ForEach(own => start[own.Node] = oneDraw[own.Column]);
        return start;
    }

    /// <exception cref="InputException">No observation has a time.</exception>
    public void RequireSeries()
    {
        if (!Graph.Order.Any(node => Graph.Nodes[node].Kind == NodeKind.Observed && Times[node] != NodeTimes.None))
        {
            throw new InputException($"{model.Place}: the model has no series of observations" + (Times.SideData.Count == 0
                ? ". To check it, use the replicates that 'predictive' draws."
                : $", since {Names(Times.SideData)} spans the times. To check it, use the replicates that 'predictive' draws."));
        }
    }

    public static string Names(IEnumerable<Variable> variables) => string.Join(", ", variables.Select(variable => variable.Name));
}
