namespace PointMass.Graph;

/// <summary>How the factor graph differs from the model as written: what it takes to get every node's value back.</summary>
/// <param name="Informed">By node, whether any observation descends from it.</param>
/// <param name="Remaining">The same, without the summed-out states and the nodes that only their sums need.</param>
/// <param name="Inliner">Expressions over nodes as expressions over slots.</param>
/// <param name="Innovations">The value of each innovation that a level replaced.</param>
/// <param name="Indicators">The unknowns that were summed out.</param>
/// <param name="IndicatorWeights">Their conditional log weights.</param>
/// <param name="States">The series of states that were summed out, if any were.</param>
internal sealed record Rewriting(
    bool[] Informed, bool[] Remaining, Inliner Inliner, Family[] Innovations, IReadOnlyList<Indicator> Indicators,
    Family[] IndicatorWeights, SummedStates? States)
{
    /// <summary>The sum of the log densities that depend on no unknown, and so are no factors.</summary>
    public double LogConstant { get; init; }

    /// <summary>The linear Gaussian states that were summed out, if any were.</summary>
    public GaussianStates? Gaussian { get; init; }

    public IReadOnlyList<StandIn> StandIns { get; init; } = [];

    /// <summary>The long sums in which many units meet, if there are any.</summary>
    public SharedTotals? Totals { get; init; }

    public bool HasSums => States is not null || Gaussian is not null;
}
