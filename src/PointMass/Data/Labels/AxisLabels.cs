namespace PointMass.Data;

/// <summary>How the times of an axis go on beyond its ends.</summary>
/// <param name="Scale">Their scale.</param>
/// <param name="First">The first time on that scale.</param>
/// <param name="Last">The last.</param>
/// <param name="Pace">The step between them; NaN unless it is regular.</param>
internal sealed record TimeGrid(TimeScale Scale, double First, double Last, double Pace)
{
    public static TimeGrid? Of(Timeline times) =>
        times.Scale is { } scale ? new(scale, times.Values[0], times.Values[^1], times.Pace() ?? double.NaN) : null;

    /// <summary>The time that lies some steps after the last, or before the first if they are negative.</summary>
    public string? Beyond(int steps) =>
        (steps < 0 ? First : Last) + (steps * Pace) is var time && double.IsFinite(time) ? Scale.Write(time) : null;
}

/// <summary>What the places along one axis of an array stand for: times, or labels such as sites.</summary>
/// <param name="name">The column or columns that gave them; may be empty.</param>
/// <param name="count">How many the data have.</param>
/// <param name="textAt">The text for a place, counted from 0.</param>
internal sealed class AxisLabels(string name, int count, Func<int, string?> textAt)
{
    private string[]? keys;

    public string Name => name;

    public int Count => count;

    public bool IsTime { get; init; }

    /// <summary>Null for labels, and for times whose spelling leaves them in doubt.</summary>
    public TimeGrid? Grid { get; init; }

    /// <summary>The table whose rows the places are, if they are rows. Its other columns may name them too.</summary>
    public TableAccount? Rows { get; init; }

    /// <summary>Whether the user listed the places, as in <c>cbind(south, north)</c>, so that their order is meant.</summary>
    public bool IsChosen { get; init; }

    /// <summary>Whether they are only the numbers that a program gave to rows or columns, which mean nothing elsewhere.</summary>
    public bool IsNumbering => !IsTime && (name == "" || TimeHeading.IsRowNumber(name))
        && Enumerable.Range(0, count).All(place => CellText.IsNumber(textAt(place)));

    /// <summary>For each place, a text that is the same however its time or number is spelt.</summary>
    public string[] Keys =>
        keys ??= [.. Enumerable.Range(0, count).Select(place => LabelKey.Of(At(place) ?? "", Grid is not null))];

    public static AxisLabels Of(Timeline times, TableAccount? rows = null) =>
        new(times.Name, times.Values.Length, times.TextAt) { IsTime = true, Grid = TimeGrid.Of(times), Rows = rows };

    public static AxisLabels Of(Column labels, TableAccount? rows = null) =>
        new(labels.Name, labels.Length, labels.TextAt) { Rows = rows };

    public static AxisLabels Of(string name, IReadOnlyList<string> labels) => new(name, labels.Count, at => labels[at]);

    /// <summary>The headings of a matrix's columns, or R's names, which are times if they are years or dates.</summary>
    public static AxisLabels OfHeadings(string name, IReadOnlyList<string> headings) =>
        TimelineReader.FromHeadings(name, headings, "", 1) is { } times ? Of(times) : Of(name, headings);

    /// <summary>The text for a place, counted from 0. Evenly spaced times go on past both ends; otherwise that is null.</summary>
    public string? At(int place) =>
        place < 0 ? Grid?.Beyond(place) : place < count ? textAt(place) : Grid?.Beyond(place + 1 - count);

    public override string ToString() => Count > 4 || (IsTime && Count > 1)
        ? $"{At(0)} to {At(Count - 1)}"
        : string.Join(", ", Enumerable.Range(0, Count).Select(At));
}
