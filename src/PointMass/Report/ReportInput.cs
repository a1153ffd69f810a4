using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Runs;
using PointMass.Sampling;

namespace PointMass.Report;

/// <summary>A forecast that is kept under a name, with its bands by names such as <c>x[101]</c>.</summary>
internal sealed record Scenario(string Name, IReadOnlyDictionary<string, Band> Bands);

/// <summary>All that a report is drawn from.</summary>
internal sealed class ReportInput
{
    private Dictionary<string, NodeSummary>? byName;

    /// <summary>The run's folder, as a command would name it.</summary>
    public required string Folder { get; init; }

    public required string ModelText { get; init; }

    public required ModelSyntax Model { get; init; }

    public required IDataSource Data { get; init; }

    public ElementLabels Labels { get; init; } = ElementLabels.None;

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

    public IReadOnlyList<Scenario> Scenarios { get; init; } = [];

    /// <summary>Null for draws from the priors alone, which leave nothing to check.</summary>
    public RunChecks? Checks { get; init; }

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
