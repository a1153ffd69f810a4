using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Runs;
using PointMass.Sampling;

namespace PointMass.Report;

/// <summary>All that a report is drawn from.</summary>
internal sealed class ReportInput
{
    private Dictionary<string, NodeSummary>? byName;

    /// <summary>The run's folder, as a command would name it.</summary>
    public required string Folder { get; init; }

    public required string ModelText { get; init; }

    public required DataCatalog Data { get; init; }

    public required NodeGraph Graph { get; init; }

    public required IReadOnlyList<UnknownSummary> Unknowns { get; init; }

    public required RunSettings Settings { get; init; }

    public required IDraws Draws { get; init; }

    public required IReadOnlyList<NodeSummary> Summaries { get; init; }

    public required Verdict Verdict { get; init; }

    /// <summary>The chains that have a checkpoint.</summary>
    public required IReadOnlyList<ChainStatus> Chains { get; init; }

    /// <summary>Forecasts by a name such as <c>x[101]</c>.</summary>
    public required IReadOnlyDictionary<string, Band> Forecast { get; init; }

    /// <summary>A node's column in the draws, or -1 if it was not monitored.</summary>
    public int ColumnOf(int node)
    {
        Variable variable = Graph.VariableOf(node);
        return ColumnsOf(variable)?.ColumnAt(node - variable.First) ?? -1;
    }

    /// <summary>Null unless the run kept some of the variable, in the shape that the model has now.</summary>
    public ColumnRange? ColumnsOf(Variable variable) =>
        Draws.Columns.Find(variable.Name) is { } kept && kept.Dimensions.SequenceEqual(variable.Dimensions) ? kept : null;

    public NodeSummary? SummaryOf(int node) =>
        (byName ??= Summaries.ToDictionary(summary => summary.Name)).GetValueOrDefault(Graph.NameOf(node));
}
