namespace PointMass;

/// <summary>Where the fit of one group of a <see cref="RunSet"/> stands.</summary>
public sealed record GroupResult
{
    internal GroupResult(string name, string folder) => (Name, Folder) = (name, folder);

    /// <summary>The group's name, as the data have it.</summary>
    public string Name { get; }

    /// <summary>The folder of its <see cref="Run"/>. A group whose data did not compile has none there.</summary>
    public string Folder { get; }

    /// <summary>How far its draws can be trusted; null if it failed or is unfinished.</summary>
    public Trust? Trust { get; internal init; }

    /// <summary>Why it failed; null if it did not.</summary>
    public string? Error { get; internal init; }

    /// <summary>The largest R-hat of a finished fit; else NaN.</summary>
    public double MaxRHat { get; internal init; } = double.NaN;

    /// <summary>The smallest bulk or tail effective sample size of a finished fit; else NaN.</summary>
    public double MinEss { get; internal init; } = double.NaN;

    /// <summary>The draws a chain that would probably be enough, if a finished fit needs more.</summary>
    public int? SuggestedDraws { get; internal init; }

    /// <summary>In a word: <c>good</c>, <c>rough</c>, <c>unreliable</c>, <c>unfinished</c> or <c>failed</c>.</summary>
    public string Status => Trust?.ToString().ToLowerInvariant() ?? (Error is null ? "unfinished" : "failed");
}
