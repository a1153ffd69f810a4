using System.Text.RegularExpressions;

namespace PointMass.Language;

/// <summary>The code in an R Markdown or Quarto document.</summary>
internal static class RMarkdown
{
    private static readonly Regex Fence = new(
        @"^[ \t>]*```+(?<header>[^\n`]*)$", RegexOptions.Multiline | RegexOptions.NonBacktracking);

    /// <summary>Its fenced blocks. One that is run has a header in braces; the others are only shown.</summary>
    public static List<(int Start, int End, bool IsRun)> Chunks(string text) => text.Contains("```", StringComparison.Ordinal)
        ? [.. Fence.Matches(text).Chunk(2).Select(fences => (
            fences[0].Index + fences[0].Length, fences.Length > 1 ? fences[1].Index : text.Length,
            fences[0].Groups["header"].Value.TrimStart().StartsWith('{')))]
        : [];
}
