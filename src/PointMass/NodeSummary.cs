namespace PointMass;

/// <summary>
/// The posterior of one scalar, and how well the chains have measured it. The figures are those of R's posterior package.
/// One that cannot be computed, such as the R-hat of a constant, is NaN.
/// </summary>
public sealed record NodeSummary
{
    internal NodeSummary(string name, string variable) => (Name, Variable) = (name, variable);

    /// <summary>Its name, such as <c>sigma</c> or <c>x[3]</c>.</summary>
    public string Name { get; }

    /// <summary>Its name without subscripts.</summary>
    public string Variable { get; }

    /// <summary>Its time, such as <c>1871</c> or <c>2021-03-15</c>; null if it has none, or the data do not say.</summary>
    public string? Time { get; internal init; }

    /// <summary>What its other subscripts stand for, such as a site; null if the data do not say.</summary>
    public string? Label { get; internal init; }

    /// <summary>The posterior mean.</summary>
    public double Mean { get; internal init; } = double.NaN;

    /// <summary>The posterior standard deviation.</summary>
    public double Sd { get; internal init; } = double.NaN;

    /// <summary>The Monte Carlo standard error of <see cref="Mean"/>.</summary>
    public double Mcse { get; internal init; } = double.NaN;

    /// <summary>The 2.5% quantile.</summary>
    public double Lower95 { get; internal init; } = double.NaN;

    /// <summary>The 25% quantile.</summary>
    public double Lower50 { get; internal init; } = double.NaN;

    /// <summary>The 50% quantile.</summary>
    public double Median { get; internal init; } = double.NaN;

    /// <summary>The 75% quantile.</summary>
    public double Upper50 { get; internal init; } = double.NaN;

    /// <summary>The 97.5% quantile.</summary>
    public double Upper95 { get; internal init; } = double.NaN;

    /// <summary>The rank-normalised split R-hat, folded and not: near 1 when the chains agree.</summary>
    public double RHat { get; internal init; } = double.NaN;

    /// <summary>The effective sample size for the centre of the distribution.</summary>
    public double BulkEss { get; internal init; } = double.NaN;

    /// <summary>The smaller of the effective sample sizes for the 5% and 95% quantiles.</summary>
    public double TailEss { get; internal init; } = double.NaN;

    /// <summary>Whether every draw is a whole number.</summary>
    internal bool IsInteger { get; init; }

    /// <summary>
    /// Whether its diagnostics say anything about mixing: not so for a constant, or a count that is almost always one value.
    /// </summary>
    internal bool Varies => Sd > (IsInteger ? 0.2 : 0);
}
