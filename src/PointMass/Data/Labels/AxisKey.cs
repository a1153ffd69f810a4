namespace PointMass.Data;

/// <summary>
/// One way to tell the places of an axis apart: its own labels, or some columns of the table whose rows they are.
/// </summary>
/// <param name="Parts">The labels or times that together name a place.</param>
internal sealed record AxisKey(params AxisLabels[] Parts)
{
    public string[] Keys { get; } = Parts is [var only]
        ? only.Keys
        : [.. Enumerable.Range(0, Parts[0].Count).Select(place => string.Join('\n', Parts.Select(part => part.Keys[place])))];

    public bool IsTime => Parts is [{ IsTime: true }];

    public bool IsUnique => LabelKey.Index(Keys) is not null;

    /// <summary>Its columns, as <c>--join</c> takes them.</summary>
    public string Columns => string.Join(',', Parts.Select(part =>
        part.Name == "" && part.IsTime ? "time" : part.Name.Replace(" and ", "+", StringComparison.Ordinal)));

    /// <summary>The key that some columns make; null if the axis does not have them all.</summary>
    public static AxisKey? Named(AxisLabels axis, string[] columns)
    {
        if (axis.Rows?.Table is { } table && Array.ConvertAll(columns, table.FindColumn) is var found && !found.Contains(null))
        {
            Timeline? times = table.Times is { } all && all.Columns.All(found.Contains) ? all : null;
            return new([.. found.Where(column => times?.Columns.Skip(1).Contains(column) != true)
                .Select(column => column == times?.Columns[0] ? AxisLabels.Of(times!) : AxisLabels.Of(column!))]);
        }

        return IsSame(axis.Name, string.Join(" and ", columns)) || (axis.IsTime && columns.All(TimeHeading.Is))
            ? new(axis)
            : null;
    }

    /// <summary>The keys that two axes share, the likeliest to be meant first.</summary>
    public static List<(AxisKey Lead, AxisKey Other)> Shared(AxisLabels lead, AxisLabels other)
    {
        List<AxisLabels> ours = Candidates(lead), theirs = Candidates(other);
        List<(AxisKey Lead, AxisKey Other)> pairs = [];
        foreach (AxisLabels one in ours)
        {
            if (theirs.Find(two => one.IsTime == two.IsTime && (one.IsTime || IsSame(one.Name, two.Name))) is { } same)
            {
                pairs.Add((new(one), new(same)));
            }
        }

        // Under other headings, only the labels themselves can show that they name the same things.
        if (pairs.TrueForAll(pair => pair.Lead.IsTime))
        {
            pairs.InsertRange(0,
                from one in ours
                from two in theirs
                where !one.IsTime && !two.IsTime && !CellText.IsNumber(one.At(0)) && one.Keys.Intersect(two.Keys).Any()
                let pair = (Lead: new AxisKey(one), Other: new AxisKey(two))
                where pair.Lead.IsUnique && pair.Other.IsUnique
                select pair);
        }

        return pairs;
    }

    public string TextAt(int place) => string.Join(' ', Parts.Select(part => part.At(place)));

    private static bool IsSame(string name, string other) => name.Equals(other, StringComparison.OrdinalIgnoreCase);

    private static List<AxisLabels> Candidates(AxisLabels axis)
    {
        if (axis.Rows?.Table is not { } table)
        {
            return axis.IsNumbering ? [] : [axis];
        }

        List<AxisLabels> labels = [.. table.KeyColumns.Select(column => AxisLabels.Of(column))];
        return table.Times is { } times ? [.. labels, AxisLabels.Of(times)] : labels;
    }
}
