namespace PointMass.Data;

/// <summary>A piece of a user's file, made fit to stand in a one-line message.</summary>
internal static class Quotation
{
    private const int MaxLength = 40, MaxRuns = 6;

    public static string Of(ReadOnlySpan<char> text)
    {
        string shown = text.Length > MaxLength ? $"{text[..MaxLength]}..." : text.ToString();
        return $"'{string.Concat(shown.Select(letter => char.IsControl(letter) ? ' ' : letter))}'";
    }

    /// <summary>Rising line numbers, such as <c>lines 1-3, 12 and 7 more</c>.</summary>
    public static string OfLines(IReadOnlyList<int> lines)
    {
        List<string> runs = [];
        int next = 0;
        while (next < lines.Count && runs.Count < MaxRuns)
        {
            int first = lines[next++];
            while (next < lines.Count && lines[next] == lines[next - 1] + 1)
            {
                next++;
            }

            runs.Add(first == lines[next - 1] ? $"{first}" : $"{first}-{lines[next - 1]}");
        }

        string rest = next < lines.Count ? $" and {lines.Count - next} more" : "";
        return $"{(lines.Count == 1 ? "line" : "lines")} {string.Join(", ", runs)}{rest}";
    }
}
