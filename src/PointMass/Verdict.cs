namespace PointMass;

/// <summary>How far the draws can be trusted.</summary>
public enum Trust
{
    /// <summary>The chains agree, and there are enough effective draws.</summary>
    Good,

    /// <summary>Fit for a first look, but more draws are needed before the figures are reported.</summary>
    Rough,

    /// <summary>The chains disagree or have hardly moved, so the figures may be wrong.</summary>
    Unreliable,
}

/// <summary>What the diagnostics say about a fit, in plain words.</summary>
public sealed record Verdict
{
    internal Verdict(
        Trust trust, string headline, IReadOnlyList<string> findings, string advice = "", int? suggestedDraws = null) =>
        (Trust, Headline, Findings, Advice, SuggestedDraws) = (trust, headline, findings, advice, suggestedDraws);

    /// <summary>How far the draws can be trusted.</summary>
    public Trust Trust { get; }

    /// <summary>The verdict in a sentence.</summary>
    public string Headline { get; }

    /// <summary>The evidence, a sentence each.</summary>
    public IReadOnlyList<string> Findings { get; }

    /// <summary>What to do next; empty if nothing is needed.</summary>
    public string Advice { get; }

    /// <summary>The draws a chain that would probably be enough, if more are needed.</summary>
    public int? SuggestedDraws { get; }
}
