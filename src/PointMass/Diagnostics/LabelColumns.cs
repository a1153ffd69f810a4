using PointMass.Draws;

namespace PointMass.Diagnostics;

/// <summary>
/// The columns <c>time</c> and <c>label</c> of a table of summaries. They come last, and only if some row has one.
/// </summary>
internal sealed class LabelColumns(IReadOnlyList<NodeSummary> rows)
{
    private readonly bool hasTimes = rows.Any(row => row.Time is not null), hasLabels = rows.Any(row => row.Label is not null);

    public string Header => (hasTimes ? ",time" : "") + (hasLabels ? ",label" : "");

    public string Of(NodeSummary row) =>
        (hasTimes ? $",{CsvText.Field(row.Time ?? "NA")}" : "") + (hasLabels ? $",{CsvText.Field(row.Label ?? "NA")}" : "");
}
