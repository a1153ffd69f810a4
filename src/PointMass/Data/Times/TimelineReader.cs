namespace PointMass.Data;

/// <summary>Finds the columns that give a table's times, and reads each as a whole.</summary>
internal static class TimelineReader
{
    /// <summary>What can stand for time without a year, the likeliest first.</summary>
    private static readonly TimeUnit[] Counts =
        [TimeUnit.Step, TimeUnit.Day, TimeUnit.Week, TimeUnit.Month, TimeUnit.Quarter, TimeUnit.Hour];

    /// <summary>A calendar outranks a count of steps, which may only number the rows and so hide their disorder.</summary>
    /// <param name="columns">The table's columns.</param>
    /// <param name="hasParts">Whether a month or a week goes with the year even if no year comes twice.</param>
    public static Timeline? Find(IReadOnlyList<Column> columns, bool hasParts = false)
    {
        var by = new Column?[(int)TimeUnit.Step + 1];
        for (int index = 0; index < columns.Count; index++)
        {
            by[(int)TimeColumn.UnitOf(columns[index], index == 0)] ??= columns[index];
        }

        Column? Of(TimeUnit unit) => by[(int)unit];
        Timeline? calendar = (Of(TimeUnit.Date) is { } date ? FromDates(date, Of(TimeUnit.Hour) ?? Of(TimeUnit.Step)) : null)
            ?? (Of(TimeUnit.Year) is { } year ? FromYears(year, Of, hasParts) : null);
        if (calendar is not null && !Repeats(calendar))
        {
            return calendar;
        }

        Timeline? count = null;
        foreach (TimeUnit unit in Counts)
        {
            count ??= Of(unit) is { } column ? FromCounts(column, unit) : null;
        }

        return calendar is null || (count is not null && count.Values.Distinct().Count() == count.Values.Length)
            ? count
            : calendar;
    }

    /// <summary>The times of headings such as 1990, X1990 or 2021-03; null if they are something else.</summary>
    public static Timeline? FromHeadings(string name, IReadOnlyList<string> headings, string source, int line)
    {
        var sheet = new Sheet(source);
        string stem = string.Concat(headings[0].TakeWhile(letter => !char.IsAsciiDigit(letter)));
        bool sharesStem = headings.All(heading => heading.StartsWith(stem, StringComparison.Ordinal));
        foreach (string heading in headings)
        {
            sheet.AddCell(heading.AsSpan(sharesStem && !TimeText.IsDate(heading) ? stem.Length : 0));
            sheet.EndRow(line);
        }

        var column = new Column(name, sheet, 0, [.. Enumerable.Range(0, headings.Count)]);
        double[] years = Numbers(column);
        return Array.TrueForAll(years, TimeColumn.IsYear) ? Plain(column, years)
            : TimeHeading.Is(name) || Enumerable.Range(0, column.Length).All(at => TimeText.IsDate(column[at])) ? Find([column])
            : null;
    }

    /// <summary>Reads a column that should hold dates. Another may give their times of day.</summary>
    public static Timeline? FromDates(Column column, Column? clock)
    {
        // Were 2001/02 and 2002/03 months, they would be 13 apart.
        if (Enumerable.Range(0, column.Length).All(row => TimeText.IsSplitYear(column[row]))
            && (column[0].Contains('/') || !column[0].SequenceEqual(column[column.Length - 1])))
        {
            return Plain(column, Numbers(column));
        }

        // 01/02/2024 can be read in several ways. The right one reads every cell, and gives the most orderly times.
        bool dependsOnOrder = true;
        List<(Timeline Times, int Faults)> readings = [];
        for (var order = DateOrder.DayFirst; order <= DateOrder.YearFirst && dependsOnOrder; order++)
        {
            int near = TimeText.UsualYear;
            bool isOpen = false;
            var times = Place(clock is not null && TimeText.ClockOf(clock[0]) is not null ? [column, clock] : [column], row =>
            {
                var date = TimeText.DateOf(column[row], order, near);
                (near, isOpen) = (date?.Start.Year ?? near, isOpen || date?.DependsOnOrder != false);
                return date;
            });
            dependsOnOrder = isOpen;
            if (times is not null)
            {
                // A short year is seldom written first, except with hyphens.
                int unlikely = order == DateOrder.YearFirst && !column[0].Contains('-') ? 2 : 0;
                readings.Add((times, isOpen ? CountFaults(times) + unlikely : 0));
            }
        }

        readings = [.. readings.OrderBy(reading => reading.Faults)];
        return readings switch
        {
            [] => FromNumberedDates(column) ?? FromCounts(column, TimeUnit.Step),
            [var best, var next, ..] when best.Faults == next.Faults && !best.Times.Values.SequenceEqual(next.Times.Values) =>
                best.Times with { Scale = null },
            _ => readings[0].Times,
        };
    }

    private static Timeline? FromNumberedDates(Column column)
    {
        double[] numbers = Numbers(column);
        bool countsWeeks = column.Name.Contains("week", StringComparison.OrdinalIgnoreCase);
        double largest = numbers.Max(Math.Abs);
        return largest is (> 1e5 and < 1e8) or > 1e10
            && Array.TrueForAll(numbers, number => TimeText.DateOf(number, countsWeeks) is not null)
            ? Place([column], row => TimeText.DateOf(numbers[row], countsWeeks))
            : null;
    }

    // A second column, if there is one, gives the time of day.
    private static Timeline? Place(Column[] columns, Func<int, DateReading?> read)
    {
        var days = new double[columns[0].Length];
        var unit = TimeUnit.None;
        int unread = 0;
        int[]? offsets = null;
        for (int row = 0; row < days.Length; row++)
        {
            var date = read(row);
            if (date is { } day && columns is [_, var clock] && TimeText.AtClock(day, clock[row]) is { } moment)
            {
                date = moment with { Unit = TimeUnit.Hour };
            }

            if (date is { Offset: not 0 and var offset })
            {
                (offsets ??= new int[days.Length])[row] = offset;
            }

            days[row] = date is { } known ? DateScale.DaysOf(known.Start) : double.NaN;
            unit = date?.Unit > unit ? date.Value.Unit : unit;
            if (date is null && ++unread > Math.Max(row, Math.Min(days.Length, 200)) / 3)
            {
                return null;
            }
        }

        Timeline? midnights =
            unit == TimeUnit.Day && offsets is not null ? DateScale.Place(columns, [.. days], TimeUnit.Hour, offsets) : null;
        return DateScale.Place(columns, days, unit, offsets) with { Midnights = midnights };
    }

    private static Timeline? FromYears(Column year, Func<TimeUnit, Column?> columnOf, bool hasParts)
    {
        double[] years = Numbers(year);
        var (month, day) = (columnOf(TimeUnit.Month), columnOf(TimeUnit.Day));
        Column? part = month ?? columnOf(TimeUnit.Quarter) ?? columnOf(TimeUnit.Week) ?? day;
        if (Plain(year, years) is not { } yearly || part is null || !(hasParts || Repeats(yearly)))
        {
            // One survey a year is yearly, whatever month it fell in.
            return Plain(year, years);
        }

        double[] parts = Numbers(part);
        if (month is not null && day is not null)
        {
            double[] days = Numbers(day);
            return Place(
                [year, month, day], row => TimeText.Date((int)years[row], (int)parts[row], (int)days[row], TimeUnit.Day));
        }

        if (part == day)
        {
            return Place([year, day], row => parts[row] is >= 1 and <= 366
                && TimeText.Date((int)years[row], 1, 1, TimeUnit.Day) is { } start
                    ? start with { Start = start.Start.AddDays((int)parts[row] - 1) }
                    : null);
        }

        var unit = part == month ? TimeUnit.Month : part == columnOf(TimeUnit.Quarter) ? TimeUnit.Quarter : TimeUnit.Week;
        return parts.Any(number => number > CycleOf(unit)) ? yearly
            : unit == TimeUnit.Week ? FromWeeks([year, part], years, parts)
            : new([year, part], [.. years.Zip(parts, (y, p) => (12 * y) + ((p - 1) * 12 / CycleOf(unit)))],
                DateScale.OfMonths(unit));
    }

    // Calendars of weeks disagree on which years have 53, so the table itself is asked.
    private static Timeline FromWeeks(Column[] columns, double[] years, double[] weeks)
    {
        var scale = new TimeScale(TimeKind.Week, [.. years.Where((_, row) => weeks[row] == 53).Distinct()]);
        return new(columns, [.. years.Zip(weeks, (year, week) => scale.StartOf(year) + week - 1)], scale);
    }

    private static Timeline? FromCounts(Column column, TimeUnit unit)
    {
        double[] values = Numbers(column);
        if (column.Length > 0 && Math.Abs(values[0]) > 1e5 && FromNumberedDates(column) is { } dates)
        {
            return dates;
        }

        // Months without their years go round and round.
        double top = unit == TimeUnit.Step ? 0 : values.Max(), bottom = unit == TimeUnit.Step ? 0 : values.Min();
        bool isCycle = unit == TimeUnit.Day ? top is 7 or 31 or 365 or 366 : Math.Abs(top - CycleOf(unit)) <= 1;
        double turns = 0, last = values[0];
        for (int row = 1; isCycle && bottom is 0 or 1 && row < values.Length; row++)
        {
            turns += values[row] == bottom && last >= 0.9 * top ? last + 1 - bottom : 0;
            (last, values[row]) = (values[row], values[row] + turns);
        }

        bool goesRound = turns > 0 || TimeText.MonthOf(column[0]) > 0;
        return Plain(column, values) is { } times ? goesRound ? times with { Scale = null } : times : null;
    }

    private static int CycleOf(TimeUnit unit) =>
        unit switch { TimeUnit.Quarter => 4, TimeUnit.Month => 12, TimeUnit.Week => 53, TimeUnit.Hour => 24, _ => int.MaxValue };

    private static Timeline? Plain(Column column, double[] values)
    {
        bool isSplit = column[column.Length - 1] is [_, _, _, _, '/' or '-' or '\u2013', _, _, ..];
        return values.AsSpan().Count(double.NaN) > values.Length / 3
            ? null
            : new([column], values, isSplit ? new(TimeKind.SplitYear) : new(TimeKind.Number, Decimals()));

        int Decimals() => Enumerable.Range(0, column.Length).TakeLast(24)
            .Max(row => column[row].IndexOfAny('.', ',') is >= 0 and int mark ? Math.Min(12, column[row].Length - mark - 1) : 0);
    }

    private static double[] Numbers(Column column)
    {
        var values = new double[column.Length];
        for (int row = 0; row < values.Length; row++)
        {
            var cell = column[row];
            values[row] = cell is ['Q' or 'q' or 'W' or 'w' or 'M' or 'm', >= '0' and <= '9', ..] ? TimeText.NumberOf(cell[1..])
                : cell is [> '9', ..] && TimeText.MonthOf(cell) is > 0 and int month ? month
                : TimeText.NumberOf(cell) is var number && double.IsFinite(number) ? number
                : TimeText.ClockOf(cell)?.TotalHours ?? double.NaN;
        }

        return values;
    }

    private static bool Repeats(Timeline times)
    {
        for (int row = 1; row < times.Values.Length; row++)
        {
            if (times.Values[row] == times.Values[row - 1])
            {
                return true;
            }
        }

        return false;
    }

    // A cell that cannot be read counts most, then a turn of direction, then an uneven step; running backwards breaks a tie.
    private static int CountFaults(Timeline times)
    {
        double usual = times.UsualStep();
        int unread = 0, rises = 0, falls = 0, uneven = 0;
        for (int row = 0; row < times.Values.Length; row++)
        {
            double step = times.Values[row] - times.Values[Math.Max(0, row - 1)];
            unread += double.IsNaN(times.Values[row]) ? 1 : 0;
            rises += step > 0 ? 1 : 0;
            falls += step < 0 ? 1 : 0;
            uneven += Math.Abs(step) > Timeline.SkipRatio * usual ? 1 : 0;
        }

        return (20 * unread) + (6 * Math.Min(rises, falls)) + (2 * uneven) + (falls > rises ? 1 : 0);
    }
}
