using PointMass.Assessment;

namespace PointMass.Report;

/// <summary>What has been found out about a fit since it was made. A table that has not been made is empty.</summary>
/// <param name="Fit">Unrolls the model, so it is asked for only if there is something to place in time.</param>
internal sealed record RunChecks(Lazy<Fitted> Fit)
{
    public IReadOnlyList<Residual> Residuals { get; init; } = [];

    /// <summary>Whether the residuals were computed for this page, from a few draws, and are in no file.</summary>
    public bool IsQuick { get; init; }

    public IReadOnlyList<NodeSummary> Filtered { get; init; } = [];

    public IReadOnlyList<Hindcast> Hindcasts { get; init; } = [];

    public IReadOnlyList<RetrospectiveState> Retrospective { get; init; } = [];

    public EvidenceResult? Evidence { get; init; }
}
