namespace PointMass.Switches;

/// <summary>
/// A part of the default sampler that is there for speed or for safety, and whose worth the scoreboard measures.
/// </summary>
internal enum Mechanism
{
    // Rewritings.
    RoundedUnknowns,
    Aliases,
    FirstSteps,
    MergedCounts,
    ResidualCentring,
    Reexpression,
    Untying,
    PoissonSums,
    CountSums,
    FiniteSums,
    GaussianSums,
    Levels,
    Indicators,
    SharedTotals,

    // Starts.
    Annealing,
    Images,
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
    Slice,
    Sweep,
    Path,
    Collapsed,
    Drag,
    NormalApproximation,
    GaussianField,
    Scan,
    Nuts,
    Interweaving,
    Independence,
    ParticleMarginal,
    ModeJump,
    UnguidedParticles,
    Symmetry,

    // Their larger parts.
    TiedCounts,
    WindowLattice,
    FineLattice,
    WideLattice,
    RatioFit,
    ScaleGrid,
    RidgeTracing,
    RidgeCoordinates,
    Reflection,
    FilteredForm,
    PinnedDirections,
    FittedSites,
    StretchedEffects,
    FollowingCounts,
    HeldConstraints,
    HeldJumps,
    FitNearBounds,
    ScaledCells,

    // The choice among them.
    FieldBeforeParticles,
    ConditionalsFirst,
    Challenge,
}
