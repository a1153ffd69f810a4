using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>A window of warm-up that has just ended, as far as a tuner needs to know it.</summary>
/// <param name="EffectiveDraws">Of the slowest unknown.</param>
internal sealed record Window(double EffectiveDraws)
{
    /// <summary>Whether proposals were still being learned in it, so that how they fared says little.</summary>
    public bool WasEarly { get; init; }

    /// <summary>Whether there is still time to tune every move again, if their common target changes.</summary>
    public bool LeavesTimeToRetune { get; init; }

    /// <summary>Whether so little of warm-up is left that a move should keep its design.</summary>
    public bool IsLate { get; init; }
}

/// <summary>How well a move does the job that it is for, from best to worst.</summary>
internal enum Standing
{
    Untried,
    Good,

    /// <summary>It works, but other moves are needed beside it.</summary>
    Poor,

    /// <summary>It is not worth another try.</summary>
    Useless,
}

/// <summary>What a move has to say of itself at the end of a window.</summary>
internal sealed record MoveReport(Standing Standing = Standing.Untried)
{
    /// <summary>
    /// Whether some parameter has other modes or a long tail, in which a chain may stick for longer than warm-up shows.
    /// </summary>
    public bool SawRareRegions { get; init; }

    /// <summary>A layer on which its tables in single precision had too many proposals refused.</summary>
    public GridLayer? NeedsDoublePrecision { get; init; }
}
