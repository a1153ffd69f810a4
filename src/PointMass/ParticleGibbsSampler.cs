namespace PointMass;

/// <summary>How the particles of a <see cref="ParticleGibbsSampler"/> choose their ancestors.</summary>
public enum Resampling
{
    /// <summary>Each by itself, as in the paper.</summary>
    Multinomial,

    /// <summary>At evenly spaced points of the cumulative weights, which loses fewer lines of descent.</summary>
    Systematic,
}

/// <summary>Where the particles of a <see cref="ParticleGibbsSampler"/> come from.</summary>
public enum ParticleProposal
{
    /// <summary>The states' own laws, as in the bootstrap filter.</summary>
    Transition,

    /// <summary>
    /// A grid that also sees each time's observations (Llewellyn, King, Elvira and Ross 2025). Series then move in turn.
    /// </summary>
    Grid,
}

/// <summary>Particle Gibbs, with or without ancestor sampling.</summary>
public sealed record ParticleGibbsSampler : SamplerOptions
{
    /// <summary>Whether the reference path draws a new ancestor at each resampling (PGAS).</summary>
    public bool AncestorSampling { get; init; } = true;

    /// <summary>The number of particles, the reference path included.</summary>
    public int Particles { get; init; } = 100;

    /// <summary>
    /// Resample when the weights' effective size falls below this fraction of the particles; 1 resamples at every time.
    /// </summary>
    public double ResampleBelow { get; init; } = 1;

    /// <summary>Where particles come from.</summary>
    public ParticleProposal Proposal { get; init; }

    /// <summary>The cells of the grid at each time, if particles come from one.</summary>
    public int Cells { get; init; } = 16;

    /// <summary>How ancestors are chosen.</summary>
    public Resampling Resampling { get; init; }

    /// <summary>
    /// Whether each series has a filter of its own, with the others held still. Otherwise one filter moves them all.
    /// </summary>
    public bool SeriesInTurn { get; init; }
}
