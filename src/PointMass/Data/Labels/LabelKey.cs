using System.Globalization;

namespace PointMass.Data;

/// <summary>Compares labels that two files spell differently, such as 7 and 7.0, or 2021-03 and 2021-03-01.</summary>
internal static class LabelKey
{
    public static string Of(string label, bool isTime)
    {
        // A long tag has more digits than a double holds.
        double number = isTime ? PositionOf(label)
            : label.Length > 15 || label.Contains(',') ? double.NaN
            : CellText.NumberOf(label);
        return double.IsFinite(number) ? number.ToString(CultureInfo.InvariantCulture) : label;
    }

    /// <summary>For a time that <see cref="TimeScale"/> wrote: its number, or its days since 1970 in UTC; else NaN.</summary>
    public static double PositionOf(string? time)
    {
        if (time is [_, _, _, _, '-', 'W', '5', '3'] && int.TryParse(time.AsSpan(0, 4), out int year)
            && year is >= 1 and <= 9000 && ISOWeek.GetWeeksInYear(year) == 52)
        {
            // Another calendar's 53rd week must not pass for the first of the next year.
            return PositionOf($"{year}-W52") + 3;
        }

        return time is null ? double.NaN
            : time is [_, _, _, _, '-', ..] && TimeText.DateOf(time, DateOrder.YearFirst, TimeText.UsualYear) is { } date
                ? (date.Start - DateTime.UnixEpoch - TimeSpan.FromMinutes(date.Offset)).TotalDays
            : TimeText.NumberOf(time);
    }

    /// <summary>The days since 1970 of a date that <see cref="TimeScale"/> wrote, by its local clock; else NaN.</summary>
    public static double LocalDaysOf(string? time) =>
        time is [_, _, _, _, '-', ..] && TimeText.DateOf(time, DateOrder.YearFirst, TimeText.UsualYear) is { } date
            ? (date.Start - DateTime.UnixEpoch).TotalDays
            : double.NaN;

    /// <summary>The place of each key, or null if one comes twice.</summary>
    public static Dictionary<string, int>? Index(string[] keys)
    {
        var places = new Dictionary<string, int>(keys.Length);
        for (int place = 0; place < keys.Length; place++)
        {
            if (!places.TryAdd(keys[place], place))
            {
                return null;
            }
        }

        return places;
    }
}
