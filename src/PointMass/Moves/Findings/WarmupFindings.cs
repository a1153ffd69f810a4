using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>What one chain's warm-up has seen that bears on which moves to try. Tuned moves write it; families read it.</summary>
internal sealed class WarmupFindings
{
    /// <summary>The draws from which the trial starts. Null before it, while warm-up is still learning.</summary>
    public DrawRecord? DrawsBeforeTrial { get; set; }

    /// <summary>Whether the moves are on trial, which is the time to offer several sizes of each, and the dear ones.</summary>
    public bool IsTrial => DrawsBeforeTrial is not null;

    /// <summary>Whether a normal approximation fits the real states well; null until one has been tried.</summary>
    public bool? IsNearlyNormal { get; set; }

    /// <summary>The layers on which tables in single precision had too many proposals refused.</summary>
    public HashSet<GridLayer> NeedDoublePrecision { get; } = [];

    /// <summary>The layers in which some state was seen in two modes that are far apart.</summary>
    public HashSet<GridLayer> HaveDistantModes { get; } = [];

    /// <summary>The families whose moves did so badly that they are not worth another try.</summary>
    public HashSet<string> Retired { get; } = [];

    /// <summary>
    /// Whether the dearer moves of real states can be left out. The normal approximation is cheap, so it gets the first try.
    /// </summary>
    public bool RestsOnNormalApproximation(ModelStructure structure) => IsNearlyNormal ?? structure.Field is not null;
}
