namespace PointMass;

/// <summary>What was known at each time, and how the observations stood to it.</summary>
public sealed record FilterResult
{
    internal FilterResult()
    {
    }

    /// <summary>
    /// The law of each state, and of each series computed from states, given the data up to its time. It is averaged over the
    /// posterior of the parameters from all the data. Figures that the filter could not make out are NaN.
    /// </summary>
    public IReadOnlyList<NodeSummary> States { get; internal init; } = [];

    /// <summary>One for each observation that has a time, in the order in which the filter takes them.</summary>
    public IReadOnlyList<Residual> Residuals { get; internal init; } = [];

    /// <summary>A sentence for people on how they were computed.</summary>
    public string Method { get; internal init; } = "";

    /// <summary>
    /// What the residuals show to be wrong with the model, a sentence each. A right model has any 1 time in 20.
    /// </summary>
    public IReadOnlyList<string> Findings { get; internal init; } = [];

    /// <summary>What could not be computed, or was in doubt.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}

/// <summary>An observation beside its forecast from all earlier ones. Figures that cannot be trusted are NaN.</summary>
public sealed record Residual
{
    internal Residual(NodeSummary forecast, double observed) => (Forecast, Observed) = (forecast, observed);

    /// <summary>The forecast, with the observation's name, time and label.</summary>
    public NodeSummary Forecast { get; }

    /// <summary>What was observed.</summary>
    public double Observed { get; }

    /// <summary>The forecast's probability of a smaller value.</summary>
    public double PBelow { get; internal init; } = double.NaN;

    /// <summary>Its probability of a value that is no larger. That differs only for a count.</summary>
    public double PAtMost { get; internal init; } = double.NaN;

    /// <summary>The normal quantile of a random point between the two. Under a right model these are standard normal.</summary>
    public double Value { get; internal init; } = double.NaN;

    /// <summary>The log of the forecast's density at the observation.</summary>
    public double LogDensity { get; internal init; } = double.NaN;
}
