namespace PointMass;

/// <summary>How the latent states are sampled. The posterior is the same under all of them.</summary>
public abstract record SamplerOptions
{
    private protected SamplerOptions()
    {
    }
}

/// <summary>The default: warm-up chooses the grids and the mix of moves, so there is nothing to set.</summary>
public sealed record AutoSampler : SamplerOptions;
