namespace PointMass;

/// <summary>The evidence, or marginal likelihood: the density of the data under the model and its priors.</summary>
public sealed record EvidenceResult
{
    internal EvidenceResult(double logEvidence, double standardError) =>
        (LogEvidence, StandardError) = (logEvidence, standardError);

    /// <summary>Its natural log. The difference between two models' is the log of their Bayes factor.</summary>
    public double LogEvidence { get; }

    /// <summary>The Monte Carlo error of that log.</summary>
    public double StandardError { get; }

    /// <summary>A sentence for people on how it was computed.</summary>
    public string Method { get; internal init; } = "";

    /// <summary>What makes the number arbitrary, such as a vague prior.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}
