namespace PointMass.Switches;

/// <summary>A part of the default sampler that is there for speed or for safety, and whose worth the scoreboard measures.</summary>
internal enum Mechanism
{
    // Rewritings.
    ResidualCentring,
    Reexpression,
    Untying,
    PoissonSums,
    CountSums,
    FiniteSums,
    Levels,
    Indicators,

    // Starts.
    FeasibleSearch,
    TamedScatter,
    SkeletonSearch,
    CountAnnealing,
    HeldDetection,
    ScanJumps,
    HeldMixingWeights,
    RegimeSplits,
    IdleRestarts,

    // Families of moves.
    Gibbs,
    TiedCounts,
    Clusters,
    Path,
    Collapsed,
    Block,
    Drag,
    NormalApproximation,
    Scan,
    Nuts,
    Interweaving,
    Independence,
    ParticleMarginal,

    // Their larger parts.
    WindowLattice,
    FineLattice,
    WideLattice,
    RatioFit,
    SolvedSlopes,
    ScaleGrid,
    RidgeTracing,
    RidgeCoordinates,
    Reflection,
}
