namespace PointMass;

/// <summary>Where the cells of a <see cref="PmpmhSampler"/> lie.</summary>
public enum GridKind
{
    /// <summary>Normal quantiles about the current states (the paper's Approach 3).</summary>
    State,

    /// <summary>Normal quantiles about the data (Approach 2).</summary>
    Data,

    /// <summary>Equal cells, the same at every time (Approach 1).</summary>
    Equal,
}

/// <summary>Point mass proposal Metropolis-Hastings as in Llewellyn, King, Elvira and Ross (2023).</summary>
public sealed record PmpmhSampler : SamplerOptions
{
    /// <summary>Where the cells lie.</summary>
    public GridKind Grid { get; init; }

    /// <summary>The number of cells at each time, the two outer ones included.</summary>
    public int Cells { get; init; } = 10;

    /// <summary>The number of states updated together; 0 takes the whole path.</summary>
    public int Block { get; init; } = 4;

    /// <summary>The number of states that neighbouring blocks share.</summary>
    public int Overlap { get; init; } = 1;

    /// <summary>The width that the finite cells cover; chosen in warm-up when null.</summary>
    public double? Span { get; init; }
}
