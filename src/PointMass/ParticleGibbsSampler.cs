namespace PointMass;

/// <summary>Particle Gibbs, with or without ancestor sampling.</summary>
public sealed record ParticleGibbsSampler : SamplerOptions
{
    /// <summary>Whether the reference path draws a new ancestor at each resampling (PGAS).</summary>
    public bool AncestorSampling { get; init; } = true;

    /// <summary>The number of particles, the reference path included.</summary>
    public int Particles { get; init; } = 100;

    /// <summary>Resample when the weights' effective size falls below this fraction of the particles.</summary>
    public double ResampleBelow { get; init; } = 1;
}
