using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>Ties a graph's variables back to the data that they took.</summary>
internal static class DataVariables
{
    public static bool IsObserved(NodeGraph graph, Variable variable) =>
        Array.FindIndex(graph.Nodes, variable.First, variable.Length, node => node.Kind == NodeKind.Observed) >= 0;

    /// <summary>The times or labels that the data give to an axis, if the array is data and they give any.</summary>
    public static AxisLabels? LabelsOf(NodeGraph graph, IDataSource data, SubscriptUse use) =>
        graph.Find(use.Name) is { } variable && IsGiven(graph, variable)
        && data.Find(use.Name)?.LabelsOf(use.Axis) is { } labels && labels.Count == use.Extent
            ? labels
            : null;

    /// <summary>The warnings of each table's account, in the light of how the model goes through its rows.</summary>
    public static IEnumerable<string> TableWarnings(ModelSyntax model, NodeGraph graph, DataCatalog data)
    {
        List<SubscriptUse> lags = SubscriptUse.In(model, graph).FindAll(use => use.IsShifted);
        var steps = new ModelSteps(
            rows => lags.Exists(use => Math.Abs(use.Extent - rows) <= 1 || (use.Extent > rows && use.Extent < 2 * rows)),
            name => lags.Exists(use => use.Name.Equals(name, StringComparison.OrdinalIgnoreCase)));
        return data.Accounts.SelectMany(account => account.Warnings(steps));
    }

    /// <summary>Whether it holds observations or covariates.</summary>
    public static bool IsGiven(NodeGraph graph, Variable variable) => Array.FindIndex(graph.Nodes, variable.First,
        variable.Length, node => node is { Kind: NodeKind.Observed } or { Kind: NodeKind.Fixed, Origin: null }) >= 0;
}
