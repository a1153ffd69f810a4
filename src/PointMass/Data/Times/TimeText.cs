using System.Globalization;

namespace PointMass.Data;

/// <summary>How to take a date such as 01/02/03, whose spelling does not say.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// <summary>A date as it was read.</summary>
/// <param name="Start">Its first moment, by the local clock.</param>
/// <param name="Unit">The finest part that it names.</param>
/// <param name="DependsOnOrder">Whether another <see cref="DateOrder"/> would read it otherwise.</param>
internal readonly record struct DateReading(DateTime Start, TimeUnit Unit, bool DependsOnOrder = false)
{
    /// <summary>The minutes by which that clock is ahead of UTC.</summary>
    public int Offset { get; init; }
}

/// <summary>Times, as people, spreadsheets and statistical offices spell them in a cell.</summary>
internal static class TimeText
{
    /// <summary>The year that a first two-digit year is taken to be near.</summary>
    public const int UsualYear = 1990;

    private const int MaxLength = 64;

    private static readonly string[] Months = DateTimeFormatInfo.InvariantInfo.MonthNames[..12];
    private static readonly string[] Weekdays = DateTimeFormatInfo.InvariantInfo.DayNames;

    /// <summary>A number, or the year of 2009*, 2009 (p) or 2009/10; else NaN.</summary>
    public static double NumberOf(ReadOnlySpan<char> cell)
    {
        if (cell.Length is > 4 and <= 10 && !char.IsAsciiDigit(cell[4]) && cell[4] is not ('.' or ',' or 'e' or 'E')
            && int.TryParse(cell[..4], NumberStyles.None, CultureInfo.InvariantCulture, out int year))
        {
            bool isMarked = cell.Length <= 8 && (cell[^1] is ')' or ']' || !cell[4..].ContainsAnyInRange('0', '9'))
                && MonthOf(cell[5..]) == 0;
            bool isSplit = cell[4] is '/' or '-' or '\u2013'
                && int.TryParse(cell[5..], NumberStyles.None, CultureInfo.InvariantCulture, out int next)
                && next == (cell.Length == 7 ? (year + 1) % 100 : year + 1);
            return isMarked || isSplit ? year : double.NaN;
        }

        return CellText.NumberOf(cell);
    }

    /// <summary>The number of the month that an English name or its first letters name; else 0.</summary>
    public static int MonthOf(ReadOnlySpan<char> word) => IndexOf(word.TrimEnd('.'), Months) + 1;

    public static bool IsDate(ReadOnlySpan<char> cell) =>
        DateOf(cell, DateOrder.DayFirst, UsualYear) is not null || DateOf(cell, DateOrder.MonthFirst, UsualYear) is not null
        || DateOf(cell, DateOrder.YearFirst, UsualYear) is not null;

    /// <summary>Reads 2021-03-15, 15/3/21, 15-Mar-21, Mar 1, 2021, 2021-03, Mar-21, 2021M03, 2021Q1 or 2021-W11.</summary>
    /// <param name="cell">The text. A time of day may follow the date.</param>
    /// <param name="order">The order of its numbers, where the text leaves that open.</param>
    /// <param name="nearYear">Decides the century of a two-digit year.</param>
    public static DateReading? DateOf(ReadOnlySpan<char> cell, DateOrder order, int nearYear)
    {
        if (cell.Length is < 5 or > MaxLength)
        {
            return null;
        }

        if (IsoOf(cell) is { } iso)
        {
            return iso;
        }

        if (cell.IndexOf(':') is not (> 0 and int colon))
        {
            return DayOf(cell, order, nearYear);
        }

        int clock = cell[..colon].LastIndexOfAnyExceptInRange('0', '9');
        return clock > 0 && DayOf(cell[..clock], order, nearYear) is { Unit: TimeUnit.Day } day
            ? AtClock(day, cell[(clock + 1)..])
            : null;
    }

    /// <summary>A day at a time of day, which may name its zone; null if that is no time.</summary>
    public static DateReading? AtClock(DateReading day, ReadOnlySpan<char> clock)
    {
        UtcOffset.Split(clock, out var zone);
        return ClockOf(clock) is not { } time ? null : day with
        {
            Start = day.Start + time,
            Unit = time == TimeSpan.Zero ? TimeUnit.Day : TimeUnit.Hour,
            Offset = UtcOffset.Minutes(zone, day.Start + time),
        };
    }

    /// <summary>Whether it is such as 2011/12 or 2011-2012.</summary>
    public static bool IsSplitYear(ReadOnlySpan<char> cell) =>
        cell is [_, _, _, _, '/' or '-' or '\u2013', _, .., >= '0' and <= '9'] && double.IsFinite(NumberOf(cell));

    /// <summary>Reads 14:30, 14:30:05.2 or 2:30 PM. A time zone is passed over.</summary>
    public static TimeSpan? ClockOf(ReadOnlySpan<char> cell)
    {
        cell = UtcOffset.Split(cell, out _);
        int at = 0, hour = TakeNumber(cell, ref at);
        if (at is 0 or > 2 || at == cell.Length || cell[at++..] is not [':', >= '0' and <= '9', ..])
        {
            return null;
        }

        int minute = TakeNumber(cell, ref at);
        double second = 0;
        if (cell[at..] is [':', .. var rest])
        {
            int end = rest.IndexOfAnyExceptInRange('.', '9');
            _ = CellText.TryParse(end < 0 ? rest : rest[..end], '.', out second);
        }

        hour = cell is [.., 'P' or 'p', 'M' or 'm'] ? (hour % 12) + 12 : cell is [.., 'A' or 'a', 'M' or 'm'] ? hour % 12 : hour;
        return hour <= 24 && minute < 60 && second <= 60 ? TimeSpan.FromSeconds((3600 * hour) + (60 * minute) + second) : null;
    }

    /// <summary>Reads 20210315, 202103, 202111 as a week, or the milliseconds since 1970 that pandas writes.</summary>
    public static DateReading? DateOf(double number, bool countsWeeks) => number switch
    {
        _ when !double.IsInteger(number) => null,
        >= 1500_00 and < 2201_00 when countsWeeks => Week((int)number / 100, (int)number % 100),
        >= 1500_00 and < 2201_00 => Date((int)number / 100, (int)number % 100, 1, TimeUnit.Month),
        >= 1500_00_00 and < 2201_00_00 => Date((int)number / 10000, (int)number / 100 % 100, (int)number % 100, TimeUnit.Day),
        > -1e13 and < 1e13 when number % 60_000 == 0 =>
            new(DateTime.UnixEpoch.AddMilliseconds(number), number % 86_400_000 == 0 ? TimeUnit.Day : TimeUnit.Hour),
        _ => null,
    };

    public static DateReading? Date(int year, int month, int day, TimeUnit unit) =>
        year is >= 1 and <= 9000 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateReading(new DateTime(year, month, day), unit)
            : null;

    private static DateReading? Week(int year, int week) => year is >= 1 and <= 9000 && week is >= 1 and <= 53
        ? new DateReading(ISOWeek.ToDateTime(year, week, DayOfWeek.Monday), TimeUnit.Week)
        : null;

    private static DateReading? DayOf(ReadOnlySpan<char> cell, DateOrder order, int nearYear)
    {
        Span<int> numbers = stackalloc int[3];
        int count = 0, month = 0, yearAt = -1, marked = 0;
        char mark = ' ';
        for (int at = 0; at < cell.Length;)
        {
            int start = at;
            if (char.IsAsciiDigit(cell[at]))
            {
                int number = TakeNumber(cell, ref at);
                if (count == 3 || at - start is 3 or > 4)
                {
                    return null;
                }

                yearAt = at - start == 4 ? count : yearAt;
                numbers[count++] = number;
            }
            else if (char.IsLetter(cell[at]))
            {
                while (at < cell.Length && char.IsLetter(cell[at]))
                {
                    at++;
                }

                var word = cell[start..at];
                if (word is "Q" or "q" or "W" or "w" or "M" or "m")
                {
                    (mark, marked) = (char.ToUpperInvariant(word[0]), count);
                }
                else if (MonthOf(word) is > 0 and int named)
                {
                    (month, marked) = (named, count);
                }
                else if (word is not ("st" or "nd" or "rd" or "th") && IndexOf(word, Weekdays) < 0)
                {
                    return null;
                }
            }
            else if (cell[at++] is not ('-' or '/' or '.' or ',' or ' ' or '*' or '\'' or '\u00A0' or '\u2013'))
            {
                return null;
            }
        }

        int a = numbers[0], b = numbers[1], c = numbers[2];
        return (count, month, mark) switch
        {
            (2, 0, not ' ') when marked < 2 => Part(mark, Year(numbers[1 - marked]), numbers[marked]),
            (_, _, not ' ') => null,
            (1, > 0, _) when yearAt == 0 || (marked == 0 && cell.Contains('-')) => Date(Year(a), month, 1, TimeUnit.Month),
            (2, > 0, _) => yearAt == 0 ? Date(a, month, b, TimeUnit.Day) : Date(Year(b), month, a, TimeUnit.Day),
            (2, 0, _) when yearAt >= 0 && !cell.ContainsAny(".,") =>
                Date(numbers[yearAt], numbers[1 - yearAt], 1, TimeUnit.Month),
            (3, 0, _) when yearAt == 0 => Date(a, b, c, TimeUnit.Day),
            (3, 0, _) when yearAt != 1 => Open(order switch
            {
                DateOrder.DayFirst => Date(Year(c), b, a, TimeUnit.Day),
                DateOrder.MonthFirst => Date(Year(c), a, b, TimeUnit.Day),
                _ => yearAt < 0 ? Date(Year(a), b, c, TimeUnit.Day) : null,
            }),
            _ => null,
        };

        int Year(int written) => yearAt >= 0 ? written : written + (100 * (int)Math.Round((nearYear - written) / 100.0));
    }

    private static DateReading? Open(DateReading? date) => date is { } found ? found with { DependsOnOrder = true } : null;

    private static DateReading? Part(char mark, int year, int number) => mark switch
    {
        'Q' => Date(year, (3 * number) - 2, 1, TimeUnit.Quarter),
        'M' => Date(year, number, 1, TimeUnit.Month),
        _ => Week(year, number),
    };

    // A fast path for 2021-03-15 and 2021-03-15T14:30:05, which nearly all very long tables have.
    private static DateReading? IsoOf(ReadOnlySpan<char> cell)
    {
        if (cell.Length is not (10 or 19) || cell is [.., '+' or '-', _, _] and { Length: 19 } || cell[4] != '-' || cell[7] != '-'
            || (Pair(cell, 0) | Pair(cell, 2)) < 0
            || Date((100 * Pair(cell, 0)) + Pair(cell, 2), Pair(cell, 5), Pair(cell, 8), TimeUnit.Day) is not { } day)
        {
            return null;
        }

        var (hour, minute, second) = cell.Length == 10 ? (0, 0, 0) : (Pair(cell, 11), Pair(cell, 14), Pair(cell, 17));
        int seconds = (3600 * hour) + (60 * minute) + second;
        return (hour | minute | second) < 0 || (cell.Length > 10 && cell[13] != ':') ? null
            : seconds == 0 ? day
            : new DateReading(day.Start.AddTicks(seconds * TimeSpan.TicksPerSecond), TimeUnit.Hour);
    }

    /// <summary>The number that two digits make, or -1.</summary>
    private static int Pair(ReadOnlySpan<char> text, int at) =>
        text[at] is >= '0' and <= '9' && text[at + 1] is >= '0' and <= '9' ? (10 * (text[at] - '0')) + (text[at + 1] - '0') : -1;

    private static int TakeNumber(ReadOnlySpan<char> text, ref int at)
    {
        int number = 0;
        for (; at < text.Length && char.IsAsciiDigit(text[at]); at++)
        {
            number = Math.Min(100_000, (10 * number) + (text[at] - '0'));
        }

        return number;
    }

    private static int IndexOf(ReadOnlySpan<char> word, string[] names)
    {
        for (int index = 0; word.Length >= 3 && index < names.Length; index++)
        {
            if (names[index].AsSpan().StartsWith(word, StringComparison.OrdinalIgnoreCase))
            {
                return index;
            }
        }

        return -1;
    }
}
