using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>Everything but the model and the data that a run's draws depend on, with every default filled in.</summary>
internal sealed record RunSettings
{
    public required string ModelName { get; init; }

    public required long Seed { get; init; }

    public required int Chains { get; init; }

    public required int Warmup { get; init; }

    /// <summary>The draws to keep of each chain. Extending a run raises it.</summary>
    public required int Draws { get; init; }

    public required int Thin { get; init; }

    /// <summary>How far a rough fit may raise <see cref="Thin"/>; null if the user has set a length.</summary>
    public int? MostThin { get; init; }

    public required SamplerOptions Sampler { get; init; }

    public required DrawColumns Columns { get; init; }

    /// <summary>The variables that the user named, or null for the default set.</summary>
    public IReadOnlyList<string>? Monitor { get; init; }

    /// <summary>The effective sample size to go on until, if any.</summary>
    public int? UntilEss { get; init; }

    /// <summary>The draws a chain at which to give up on <see cref="UntilEss"/>.</summary>
    public int? MaxDraws { get; init; }

    /// <summary>For draws from the prior, the variables whose observed values are left out; otherwise null.</summary>
    public IReadOnlyList<string>? LeftOut { get; init; }

    /// <summary>Null unless the run is an update of another.</summary>
    public UpdateRecord? Update { get; init; }

    /// <summary>A chain's iterations after warm-up.</summary>
    public long Iterations => (long)Draws * Thin;
}
