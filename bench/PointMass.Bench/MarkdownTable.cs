namespace PointMass.Bench;

/// <summary>Writes a table to standard output a row at a time, so that a long run shows its progress.</summary>
internal static class MarkdownTable
{
    public static void Start(string title, params string[] headings)
    {
        Console.WriteLine($"\n### {title}\n");
        Row(headings);
        Console.WriteLine(string.Concat(Enumerable.Repeat("|---", headings.Length)) + "|");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    /// <summary>To two significant digits, which is all that a timing or an effective sample size has.</summary>
    public static string Rounded(double value)
    {
        if (value == 0 || !double.IsFinite(value))
        {
            return value == 0 ? "0" : "-";
        }

        int decimals = 1 - (int)Math.Floor(Math.Log10(Math.Abs(value)));
        return (Math.Round(value * Math.Pow(10, decimals)) / Math.Pow(10, decimals)).ToString($"N{Math.Max(decimals, 0)}", null);
    }
}
