using System.Globalization;
using CsCheck;

namespace PointMass.Tests.Data;

/// <summary>A clean series, written with a random mix of titles, notes, totals, separators and spellings of its times.</summary>
internal sealed class DressedTable
{
    private static readonly string[] Titles =
    [
        "Counts", "Yearly counts of birds at the lake", "Table 3: counts, 1990 to 2020", "# exported 2021-03-04",
        "Latitude: 24.1",
        "Station;Aswan", "", "Survey 12", "Wetland birds, winter, all sites",
    ];

    private static readonly string[] Notes =
    [
        "Source: Cobb, 1978", "* provisional", "New gauge from here", "2009 figures are provisional", "Note: 3 sites closed", "",
        "1) estimated from a sample", "# checked", "Revised", "(c) 2021 Bird Trust", "-----", "see table 2",
    ];

    private static readonly string[] Labels =
        ["Total", "TOTAL", "Sum", "Total:", "All years", "Gesamt", "Yhteensä", "", "", "Subtotal"];

    private static readonly (string Heading, string Format, int Months, int Days)[] Times =
    [
        ("year", "yyyy", 12, 0), ("Year (AD)", "yyyy", 12, 0), ("winter", "yyyy", 12, 0), ("month", "yyyy-MM", 1, 0),
        ("date", "yyyy-MM-dd", 0, 1), ("observation_date", "yyyy-MM-dd", 3, 0), ("Date", "dd/MM/yyyy", 0, 7),
        ("Date", "M/d/yy", 1, 0),
        ("when", "dd-MMM-yy", 0, 7), ("date", "MMM d, yyyy", 1, 0), ("date", "dd.MM.yyyy", 0, 1), ("period", "MMM yyyy", 1, 0),
        ("date", "yyyyMMdd", 0, 1), ("time", "yyyy-MM-dd HH:mm", 0, 1),
    ];

    private readonly PCG random;
    private readonly char separator;
    private readonly string[] columns;
    private readonly CultureInfo culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();

    /// <param name="random">Decides everything.</param>
    /// <param name="isDressed">Whether to add anything to the clean table.</param>
    public DressedTable(PCG random, bool isDressed)
    {
        this.random = random;
        separator = Pick(",,;\t| ".ToCharArray());
        culture.NumberFormat.NumberDecimalSeparator = separator == ';' && OneIn(2) ? "," : ".";
        columns = Pick<string[]>([["t", "y"], ["t", "y"], ["y", "t"], ["site", "t", "y"], ["t", "x", "y"], ["t", "y", "site"]]);
        double scale = Pick([1, 1, 100.0]), most = Pick([5, 50, 5000]), least = Pick([0, 0, most / 2]);
        Values = [.. Enumerable.Range(0, 4 + Next(20))
            .Select(row => row > 0 && OneIn(10) ? double.NaN : (Next((int)most) - least) / scale)];

        var (heading, format, months, days) = Pick(Times);
        var start = new DateTime(1950 + Next(60), 1 + Next(12), 1 + Next(28));
        string missing = separator == ' ' ? "NA" : Pick(["NA", ""]);
        string[] rows = [.. Values.Select((value, row) => Line(
            start.AddMonths(row * months).AddDays(row * days).ToString(format, culture),
            double.IsNaN(value) ? missing : value.ToString(culture), "lake", $"{row % 3}"))];
        List<string> lines = [.. rows];
        if (isDressed)
        {
            Dress(lines);
        }

        lines.Insert(0, Line(heading, "y", "site", "x"));
        lines.InsertRange(0, isDressed ? Some(Titles) : []);
        Text = string.Join(Pick(["\n", "\r\n"]), lines) + Pick(["", "\n"]);
    }

    public double[] Values { get; }

    public string Text { get; }

    private void Dress(List<string> lines)
    {
        double[] seen = Array.FindAll(Values, double.IsFinite);
        string other = $"{Values.Select((_, row) => row % 3).Sum()}", label = Pick(Labels),
            sum = Math.Round(seen.Sum(), 2).ToString(culture);
        List<string> summaries = OneIn(2)
            ? []
            : [OneIn(4) ? Line("", sum, label, other) : Line(label, sum, "", OneIn(2) ? other : "")];
        if (OneIn(4))
        {
            summaries.AddRange([Line("Mean", seen.Average().ToString("0.0", culture), "", ""), Line("SD", "3", "", "")]);
        }

        lines.InsertRange(1 + Next(lines.Count - 1), OneIn(3) ? Some(Notes) : []);
        lines.InsertRange(OneIn(4) ? 0 : lines.Count, summaries);
        lines.AddRange(Some(Notes));
        lines.InsertRange(0, OneIn(5) ? [Line(Pick(["", "(AD)", "date"]), Pick(["m3/s", "(kg)", "birds"]), "", "")] : []);
    }

    // A spreadsheet pads a title or a note to the width of the table, and quotes it if it must.
    private IEnumerable<string> Some(string[] texts) => [.. Enumerable.Range(0, Next(3)).Select(_ =>
        OneIn(2) || separator == ' ' ? Pick(texts) : Quote(Pick(texts)) + new string(separator, columns.Length - 1))];

    private string Line(string time, string y, string site, string x) =>
        string.Join(separator, columns.Select(column => Quote(column switch { "t" => time, "y" => y, "site" => site, _ => x })));

    private string Quote(string cell) => cell.Contains(separator) ? $"\"{cell}\"" : cell;

    private int Next(int count) => (int)random.Next((uint)count);

    private bool OneIn(int count) => Next(count) == 0;

    private T Pick<T>(T[] choices) => choices[Next(choices.Length)];
}
