using PointMass.Graph;
using PointMass.Moves;
using PointMass.Switches;

namespace PointMass.Adaptation;

/// <summary>How far a chain's warm-up has come.</summary>
internal enum Phase
{
    /// <summary>Warm-up is too short to learn anything, and ends here.</summary>
    TooShort,

    /// <summary>Nothing is known of the posterior's shape.</summary>
    Start,

    /// <summary>What is known comes from a few draws near the start.</summary>
    Early,

    Learning,
    Trial,

    /// <summary>The mix is chosen, and only its size is open.</summary>
    Sizing,
}

/// <summary>The moves on which a chain relies. The others are left out or are only safeguards, which saves trying them.</summary>
internal enum Lead
{
    /// <summary>The particle-marginal moves alone.</summary>
    Particles,

    /// <summary>NUTS alone.</summary>
    Gradients,

    /// <summary>NUTS, which needs the fitted moves beside it.</summary>
    GradientsWithHelp,

    /// <summary>
    /// The moves that are fitted to warm-up's draws: the normal approximation where it fits, and otherwise grids.
    /// </summary>
    FittedMoves,

    /// <summary>The move of a Gaussian field alone.</summary>
    Field,

    /// <summary>The effects side by side given the parameters, and then the parameters together.</summary>
    Conditionals,
}

/// <summary>What one move of a family reported.</summary>
internal sealed record FamilyReport(Mechanism Family, MoveReport Report);

/// <summary>What one chain's warm-up has seen that bears on the choice of moves. Immutable.</summary>
internal sealed record Evidence(Phase Phase, Lead Lead)
{
    /// <summary>Of each family, as its moves last reported.</summary>
    private Standing[] Standings { get; init; } = new Standing[Switchboard.MostMechanisms];

    /// <summary>Whether an effective draw has taken so many rounds of the moves that every move is worth a try.</summary>
    public bool IsSlow { get; init; }

    /// <summary>The lead that lost, if a dear one has met a challenger.</summary>
    public Lead? Beaten { get; init; }

    /// <inheritdoc cref="MoveReport.SawRareRegions"/>
    public bool HasRareRegions { get; init; }

    /// <inheritdoc cref="Request.NeedDoublePrecision"/>
    public GridLayer[] NeedDoublePrecision { get; init; } = [];

    /// <inheritdoc cref="Request.HaveDistantModes"/>
    public GridLayer[] HaveDistantModes { get; init; } = [];

    public Standing StandingOf(Mechanism family) => Standings[(int)family];

    /// <summary>With what the moves reported at the end of a window. A family stands as its worst move does.</summary>
    public Evidence With(params FamilyReport[] reports)
    {
        var standings = (Standing[])Standings.Clone();
        Array.ForEach(reports, own => standings[(int)own.Family] = Standing.Untried);
        foreach (var (family, report) in reports)
        {
            standings[(int)family] = (Standing)Math.Max((int)standings[(int)family], (int)report.Standing);
        }

        var imprecise = reports.Select(own => own.Report.NeedsDoublePrecision).OfType<GridLayer>();
        return this with
        {
            Standings = standings,
            HasRareRegions = HasRareRegions || Array.Exists(reports, own => own.Report.SawRareRegions),
            NeedDoublePrecision = [.. NeedDoublePrecision.Union(imprecise)],
        };
    }
}
