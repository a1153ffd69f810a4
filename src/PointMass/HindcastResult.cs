namespace PointMass;

/// <summary>Forecasts of the last observations, each made from only the data up to an earlier time, its origin.</summary>
public sealed record HindcastResult
{
    internal HindcastResult()
    {
    }

    /// <summary>By origin, and then by time.</summary>
    public IReadOnlyList<Hindcast> Forecasts { get; internal init; } = [];

    /// <summary>Each monitored state up to each origin, as it was seen from there.</summary>
    public IReadOnlyList<RetrospectiveState> Retrospective { get; internal init; } = [];

    /// <summary>For each observed variable and each step ahead.</summary>
    public IReadOnlyList<HindcastScore> Scores { get; internal init; } = [];

    /// <summary>
    /// For each monitored series: the mean relative difference between its last value as seen from an origin and as seen from all
    /// the data. The rows of a panel are added up. NaN for a series that may be negative.
    /// </summary>
    public IReadOnlyDictionary<string, double> MohnsRho { get; internal init; } = new Dictionary<string, double>();

    /// <summary>What could not be computed, or was in doubt.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}

/// <summary>One observation beside its forecast from one origin. Figures that cannot be trusted are NaN.</summary>
public sealed record Hindcast
{
    internal Hindcast(NodeSummary forecast, int origin, int step, double observed) =>
        (Forecast, Origin, Step, Observed) = (forecast, origin, step, observed);

    /// <summary>The forecast, with the observation's name, time and label.</summary>
    public NodeSummary Forecast { get; }

    /// <summary>The last time whose data it had, counted from 1.</summary>
    public int Origin { get; }

    /// <summary>That time as the data have it; null if they do not say.</summary>
    public string? OriginTime { get; internal init; }

    /// <summary>How many times later the observation is.</summary>
    public int Step { get; }

    /// <summary>What was observed.</summary>
    public double Observed { get; }

    /// <summary>The naive forecast: the latest observation of the same series at the origin; NaN if there is none.</summary>
    public double Naive { get; internal init; } = double.NaN;

    /// <summary>The log of the forecast's density at the observation. Higher is better.</summary>
    public double LogDensity { get; internal init; } = double.NaN;

    /// <summary>The continuous ranked probability score, in the observation's units. Lower is better.</summary>
    public double Crps { get; internal init; } = double.NaN;
}

/// <summary>A state as it was seen from one origin.</summary>
public sealed record RetrospectiveState
{
    internal RetrospectiveState(NodeSummary state, int origin, string? originTime) =>
        (State, Origin, OriginTime) = (state, origin, originTime);

    /// <summary>Its posterior from the data up to the origin.</summary>
    public NodeSummary State { get; }

    /// <inheritdoc cref="Hindcast.Origin"/>
    public int Origin { get; }

    /// <inheritdoc cref="Hindcast.OriginTime"/>
    public string? OriginTime { get; }
}

/// <summary>Means over the hindcasts of one variable at one step ahead.</summary>
public sealed record HindcastScore
{
    internal HindcastScore(string variable, int step, int count) => (Variable, Step, Count) = (variable, step, count);

    /// <summary>The observed variable.</summary>
    public string Variable { get; }

    /// <inheritdoc cref="Hindcast.Step"/>
    public int Step { get; }

    /// <summary>How many hindcasts there are.</summary>
    public int Count { get; }

    /// <summary>Of <see cref="Hindcast.LogDensity"/>; NaN if one of those is.</summary>
    public double LogScore { get; internal init; }

    /// <summary>Of <see cref="Hindcast.Crps"/>.</summary>
    public double Crps { get; internal init; }

    /// <summary>The share of the observations in their central 50% intervals.</summary>
    public double Coverage50 { get; internal init; }

    /// <summary>The same for the 95% intervals.</summary>
    public double Coverage95 { get; internal init; }

    /// <summary>
    /// The mean absolute error of the medians over that of the naive forecasts. Below 1, the model is the better.
    /// </summary>
    public double Mase { get; internal init; }
}
