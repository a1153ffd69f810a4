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

/// <summary>How the span of a grid grows with the size of its centre. Sizes below 1 count as 1.</summary>
public enum SpanGrowth
{
    /// <summary>It does not.</summary>
    None,

    /// <summary>With the square root: the variance is proportional to the state, as in the paper's blowfly study.</summary>
    SquareRoot,

    /// <summary>In proportion.</summary>
    Linear,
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

    /// <summary>The number of states that neighbouring blocks share. Blocks of one state share none.</summary>
    public int Overlap { get; init; } = 1;

    /// <summary>The width that the finite cells cover, before any growth or factor; chosen in warm-up when null.</summary>
    public double? Span { get; init; }

    /// <summary>How the span grows with the state or datum at the grid's centre.</summary>
    public SpanGrowth SpanGrowth { get; init; }

    /// <summary>A positive scalar of the model, such as a standard deviation, by which the span is multiplied.</summary>
    public string? SpanFactor { get; init; }

    /// <summary>The data that centre a data or equal grid; taken from the model when null.</summary>
    public string? Centre { get; init; }

    /// <summary>The normal probability in each outer cell (the paper's q); 1 / <see cref="Cells"/> when null.</summary>
    public double? OuterQuantile { get; init; }

    /// <summary>The quadrature nodes in each cell; 1 is the midpoint rule.</summary>
    public int Nodes { get; init; } = 1;

    /// <summary>
    /// The least probability of a cell, as a share of the likeliest that it competes with. The paper uses 0.01.
    /// </summary>
    public double Floor { get; init; } = 1e-4;

    /// <summary>
    /// The sd of the half-normal proposal in an outer cell, or for counts the mean of the Poisson one. It follows the span
    /// when null.
    /// </summary>
    public double? TailScale { get; init; }

    /// <summary>
    /// Whether a cell's length weighs the observation as well as the transition, as in the paper. It mixes better.
    /// </summary>
    public bool CountLengthTwice { get; init; } = true;
}
