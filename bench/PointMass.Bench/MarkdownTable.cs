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

        double rounded = double.Parse($"{value:E1}", null);
        return rounded.ToString($"N{Math.Max(1 - (int)Math.Floor(Math.Log10(Math.Abs(rounded))), 0)}", null);
    }
}
