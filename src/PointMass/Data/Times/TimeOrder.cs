namespace PointMass.Data;

internal enum TimeFaultKind
{
    Reversed,
    Unsorted,
    Repeated,
    Skipped,
    Restarting,

    /// <summary>The rows are several series, told apart by another column.</summary>
    SeveralSeries,
}

/// <summary>A way in which times fail to be one series of even steps.</summary>
/// <param name="Kind">Which way.</param>
/// <param name="Row">The first row that shows it.</param>
/// <param name="Count">How many rows show it.</param>
internal sealed record TimeFault(TimeFaultKind Kind, int Row, int Count)
{
    /// <summary>The row before, leaving aside those whose time cannot be read.</summary>
    public int Before { get; init; }

    /// <summary>For several series, the columns that say which one a row belongs to.</summary>
    public IReadOnlyList<Column> Groups { get; init; } = [];
}

/// <summary>Checks that a table's rows are what a model takes them for: one time step after another.</summary>
internal static class TimeOrder
{
    /// <param name="times">The rows' times.</param>
    /// <param name="labels">Columns that could tell several series apart.</param>
    public static List<TimeFault> FindFaults(Timeline times, IEnumerable<Column> labels)
    {
        double[] values = times.Values;
        double usual = times.UsualStep();
        TimeFault? fall = null, repeat = null, skip = null;
        int rises = 0, falls = 0, repeats = 0, skips = 0, first = Array.FindIndex(values, double.IsFinite);
        for (int row = first + 1, before = first; first >= 0 && row < values.Length; row++)
        {
            double step = values[row] - values[before];
            if (step < 0 && falls++ == 0)
            {
                fall = new(TimeFaultKind.Unsorted, row, 1) { Before = before };
            }
            else if (step == 0 && repeats++ == 0)
            {
                repeat = new(TimeFaultKind.Repeated, row, 1) { Before = before };
            }
            else if (step > (row - before - 1 + Timeline.SkipRatio) * usual && skips++ == 0)
            {
                skip = new(TimeFaultKind.Skipped, row, 1) { Before = before };
            }

            rises += step > 0 ? 1 : 0;
            before = double.IsNaN(step) ? before : row;
        }

        if ((fall ?? repeat) is not { } fault)
        {
            return skip is null ? [] : [skip with { Count = skips }];
        }

        bool recurs = repeats > 0 || (rises > 0 && Recurs(values));
        if (recurs && FindGroups(values, [.. labels]) is { } groups)
        {
            return [fault with { Kind = TimeFaultKind.SeveralSeries, Groups = groups }];
        }

        if (fall is null)
        {
            return skip is null
                ? [fault with { Count = repeats }]
                : [fault with { Count = repeats }, skip with { Count = skips }];
        }

        var kind = rises == 0 ? TimeFaultKind.Reversed
            : recurs && values[fall.Row] <= values[first] ? TimeFaultKind.Restarting
            : TimeFaultKind.Unsorted;
        return [fall with { Kind = kind, Count = falls }];
    }

    private static bool Recurs(double[] times)
    {
        HashSet<double> seen = [];
        return Array.Exists(times, time => double.IsFinite(time) && !seen.Add(time));
    }

    // One column, or else all of the text together, within whose values no time comes twice.
    private static Column[]? FindGroups(double[] times, Column[] labels) =>
        Array.Find(labels, label => Separates([label], times)) is { } one ? [one]
        : Array.FindAll(labels, label => label.IsText()) is [_, _, ..] texts && Separates(texts, times) ? texts
        : null;

    private static bool Separates(Column[] columns, double[] times)
    {
        Dictionary<string, int> numbers = [];
        var lookup = numbers.GetAlternateLookup<ReadOnlySpan<char>>();
        List<double> latest = [];
        var groups = new int[times.Length];
        ReadOnlySpan<char> previous = [];
        bool allRise = true;
        for (int row = 0, group = 0; row < times.Length; row++)
        {
            var name = columns is [var only] ? only[row] : NameOf(columns, row);
            if ((row == 0 || !name.SequenceEqual(previous)) && !lookup.TryGetValue(name, out group))
            {
                lookup[name] = group = latest.Count;
                latest.Add(double.NaN);
            }

            if (3L * latest.Count > 2L * times.Length || latest[group] == times[row])
            {
                return false;
            }

            allRise &= !(times[row] < latest[group]);
            (latest[group], groups[row]) = (times[row], group);
            previous = name;
        }

        return allRise || groups.Zip(times).Distinct().Count() == times.Length;
    }

    private static string NameOf(Column[] columns, int row) => string.Join('\n', columns.Select(column => column.TextAt(row)));
}
