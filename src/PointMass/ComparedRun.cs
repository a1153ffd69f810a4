namespace PointMass;

/// <summary>One run's score, beside that of the best run by the same measure. All are NaN if the run has none.</summary>
public sealed record ComparedScore
{
    internal ComparedScore(double value, double difference, double standardError) =>
        (Value, Difference, StandardError) = (value, difference, standardError);

    /// <summary>The score.</summary>
    public double Value { get; }

    /// <summary>The score less the best.</summary>
    public double Difference { get; }

    /// <summary>
    /// Of that difference: its Monte Carlo error for the evidence, and its spread between origins for hindcasts.
    /// </summary>
    public double StandardError { get; }
}

/// <summary>How one model fared against the others.</summary>
public sealed record ComparedRun
{
    internal ComparedRun(string folder, ComparedScore logEvidence, ComparedScore logScore, ComparedScore crps) =>
        (Folder, LogEvidence, LogScore, Crps) = (folder, logEvidence, logScore, crps);

    /// <summary>Its run's folder, as it was named.</summary>
    public string Folder { get; }

    /// <summary>Higher is better, and a difference is the log of a Bayes factor.</summary>
    public ComparedScore LogEvidence { get; }

    /// <summary>The mean log density of the hindcasts. Higher is better.</summary>
    public ComparedScore LogScore { get; }

    /// <summary>Their mean continuous ranked probability score. Lower is better.</summary>
    public ComparedScore Crps { get; }

    /// <summary>The hindcasts that were scored.</summary>
    public IReadOnlyList<Hindcast> Hindcasts { get; internal init; } = [];
}
