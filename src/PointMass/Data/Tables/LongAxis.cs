namespace PointMass.Data;

/// <summary>One axis of an array that is made from a long table.</summary>
/// <param name="Labels">What its places stand for.</param>
/// <param name="Places">The place of each row of the table, counted from 0.</param>
internal sealed record LongAxis(AxisLabels Labels, int[] Places)
{
    /// <summary>Times that fill less than one place in so many are taken as uneven, not as a series with gaps.</summary>
    private const int Sparsest = 5;

    /// <summary>
    /// Times are sorted, with a place for each one that is skipped. Numbers and the levels of a factor are sorted, and other
    /// labels keep the order in which they first come.
    /// </summary>
    /// <param name="key">The column of labels, or the columns of a time.</param>
    /// <param name="account">Takes any warning.</param>
    /// <exception cref="InputException">A row has no label, or one that cannot be placed.</exception>
    public static LongAxis Of(Column[] key, TableAccount account)
    {
        string name = string.Join(" and ", key.Select(column => column.Name));
        Dictionary<string, int> firstRows = [];
        var firstOf = new int[key[0].Length];
        for (int row = 0; row < firstOf.Length; row++)
        {
            if (Array.Find(key, column => (column.Codes ?? column)[row] is "" or "NA") is { } empty)
            {
                throw new InputException($"{empty.PlaceOf(row)}: column {Quotation.Of(empty.Name)} is empty, so this row has no "
                    + "place in the array. Write its label in every row.");
            }

            firstOf[row] = firstRows.TryAdd(TextOf(row), row) ? row : firstRows[TextOf(row)];
        }

        int[] distinct = [.. firstRows.Values];
        if (key is [var only] && Array.TrueForAll(distinct, row => !double.IsNaN(RankOf(only, row))))
        {
            distinct = [.. distinct.OrderBy(row => RankOf(only, row))];
        }

        Timeline? times = TimelineReader.Find(Array.ConvertAll(key, column => column.Select(distinct)), account.HasYearParts);
        var (labels, places) = times?.Columns.Count == key.Length
            ? PlaceTimes(account.AsContinued(times), account)
            : (AxisLabels.Of(name, Array.ConvertAll(distinct, TextOf)), [.. Enumerable.Range(0, distinct.Length)]);
        var placeOf = distinct.Zip(places).ToDictionary();
        return new LongAxis(labels, Array.ConvertAll(firstOf, row => placeOf[row]));

        string TextOf(int row) => key is [var one] ? one.TextAt(row) : string.Join(' ', key.Select(column => column.TextAt(row)));
    }

    private static double RankOf(Column column, int row) =>
        column.Codes is { } codes ? CellText.NumberOf(codes[row])
        : TimeText.MonthOf(column[row]) is > 0 and int month ? month
        : CellText.NumberOf(column[row]);

    private static (AxisLabels, int[]) PlaceTimes(Timeline times, TableAccount account)
    {
        if (Array.FindIndex(times.Values, double.IsNaN) is >= 0 and int unread)
        {
            throw new InputException(
                $"{times.Columns[0].PlaceOf(unread)}: {Quotation.Of(times.Written(unread))} is not a time like the others.");
        }

        double[] sorted = [.. times.Values.Distinct().Order()];
        double[] gaps = Timeline.Steps(sorted);
        double least = gaps.DefaultIfEmpty(1).Min();
        double[] steps = Array.ConvertAll(gaps, gap => Math.Round(gap / least));
        bool isEven = gaps.Zip(steps).All(pair => Math.Abs((pair.First / least) - pair.Second) < 0.25)
            && steps.Sum() < Sparsest * sorted.Length;
        if (!isEven)
        {
            int row = Array.IndexOf(times.Values, sorted[Array.IndexOf(gaps, gaps.Max()) + 1]);
            account.Warn($"{times.Columns[0].PlaceOf(row)}: the times in {Quotation.Of(times.Name)} are not evenly spaced, as "
                + $"before {times.Written(row)}, but the array has one place for each, and none for the times between.");
        }

        List<double> all = [sorted[0]];
        for (int at = 0; at < gaps.Length; at++)
        {
            int count = isEven ? (int)steps[at] : 1;
            all.AddRange(
                Enumerable.Range(1, count - 1).Select(step => sorted[at] + (step * gaps[at] / count)).Append(sorted[at + 1]));
        }

        var filled = times with { Values = [.. all] };
        return (new AxisLabels(times.Name, all.Count, TextAt) { IsTime = true, Grid = TimeGrid.Of(filled) },
            Array.ConvertAll(times.Values, time => all.BinarySearch(time)));

        string? TextAt(int place) => times.Scale is { } scale ? scale.Write(all[place])
            : Array.IndexOf(times.Values, all[place]) is >= 0 and int row ? times.Written(row)
            : null;
    }
}
