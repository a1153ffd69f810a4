using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>What one chain's warm-up has seen that bears on which moves to try. Tuned moves write it; families read it.</summary>
internal sealed class WarmupFindings
{
    /// <summary>The chain itself, for a family that must look about it. Null for a chain that was restored.</summary>
    public ChainState? Position { get; set; }

    /// <summary>The draws from which the trial starts. Null before it, while warm-up is still learning.</summary>
    public DrawRecord? DrawsBeforeTrial { get; set; }

    /// <summary>Whether the moves are on trial, which is the time to offer several sizes of each, and the dear ones.</summary>
    public bool IsTrial => DrawsBeforeTrial is not null;

    /// <summary>The windows that have ended, and the share of warm-up that they took.</summary>
    public int WindowsDone { get; set; }

    /// <inheritdoc cref="WindowsDone"/>
    public double ShareDone { get; set; }

    /// <summary>The length of the last window.</summary>
    public int IterationsInWindow { get; set; }

    /// <summary>The iterations that it took for one effective draw of the slowest unknown.</summary>
    public double SlowestTime { get; set; }

    /// <summary>Whether an effective draw has been so much work that every move is worth a try.</summary>
    public bool IsSlow { get; set; }

    /// <summary>
    /// Whether some parameter has other modes or a long tail, in which a chain may stick for longer than warm-up shows.
    /// </summary>
    public bool HasRareRegions { get; set; }

    /// <summary>Whether NUTS alone mixes well; null until that has been judged.</summary>
    public bool? GradientsSuffice { get; set; }

    /// <summary>Whether independence proposals of all unknowns are mostly accepted, so that NUTS is only a safeguard.</summary>
    public bool IndependenceSuffices { get; set; }

    /// <summary>Whether the particle-marginal moves stand alone: null if they have not had the first try.</summary>
    public bool? RestsOnParticles { get; set; }

    /// <summary>Whether a normal approximation fits the real states well; null until one has been tried.</summary>
    public bool? IsNearlyNormal { get; set; }

    /// <summary>The layers on which tables in single precision had too many proposals refused.</summary>
    public HashSet<GridLayer> NeedDoublePrecision { get; } = [];

    /// <summary>The layers in which some state was seen in two modes that are far apart.</summary>
    public HashSet<GridLayer> HaveDistantModes { get; } = [];

    /// <summary>The parameters whose scans showed modes or tails that are probably errors of the approximation.</summary>
    public HashSet<string> DoubtfulScans { get; } = [];

    /// <summary>
    /// The families, or the names that a family gives to some of its moves, that did so badly that they are not worth another
    /// try.
    /// </summary>
    public HashSet<string> Retired { get; } = [];

    /// <summary>Whether the moves that NUTS could do the work of can be left out.</summary>
    public bool RestsOnGradients(ModelStructure structure) => GradientsSuffice ?? structure.FavoursGradients;

    /// <summary>
    /// Whether neither NUTS nor the particle-marginal moves do well enough without the moves that warm-up fits.
    /// </summary>
    public bool WantsLearnedMoves(ModelStructure structure) => RestsOnParticles != true && !RestsOnGradients(structure);

    /// <summary>
    /// Whether the dearer moves of real states can be left out. The normal approximation is cheap, so it gets the first try.
    /// </summary>
    public bool RestsOnNormalApproximation(ModelStructure structure) => IsNearlyNormal ?? (structure.Field is not null && structure.Switches.IsOn(Mechanism.NormalApproximation));
}
