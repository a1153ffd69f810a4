using System.Globalization;

namespace PointMass.Data;

/// <summary>Reads the times that label a table's rows.</summary>
internal static class TimeColumn
{
    /// <summary>The column that shows a table to have its newest row first, if one does.</summary>
    public static Column? FindBackwards(Table table)
    {
        // 01/02/2024 can be read in two ways, and months go back when a year goes forward, so no reading may say otherwise.
        Func<string, double>[] ways = [NumberOf, YearOf, text => DayOf(text, "d/M/yyyy"), text => DayOf(text, "M/d/yyyy")];
        var readings = from column in table.Columns where TimeHeading.Is(column.Name) from read in ways select (column, read);
        Column? backwards = readings.FirstOrDefault(reading => Runs(reading.column, reading.read, -1)).column;
        return backwards is null || readings.Any(reading => Runs(reading.column, reading.read, 1)) ? null : backwards;
    }

    /// <summary>A year and its fraction, from 1969-01, 1969-01-31, 1969/01/31 or 1969Q1; else NaN.</summary>
    public static double YearOf(string text)
    {
        if (text.Length < 6 || !int.TryParse(text.AsSpan(0, 4), CultureInfo.InvariantCulture, out int year))
        {
            return double.NaN;
        }

        return text.AsSpan(4).TrimStart("- ") switch
        {
            ['Q' or 'q', >= '1' and <= '4' and var quarter] => year + ((quarter - '1') / 4.0),
            [_, _] and var month when int.TryParse(month, CultureInfo.InvariantCulture, out int number) =>
                year + ((number - 1) / 12.0),
            _ when DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out DateTime date) =>
                date.Year + ((date.DayOfYear - 1 + date.TimeOfDay.TotalDays) / (DateTime.IsLeapYear(date.Year) ? 366 : 365)),
            _ => double.NaN,
        };
    }

    /// <summary>Whether every time can be read, some step has that sign, and none has the other.</summary>
    private static bool Runs(Column column, Func<string, double> read, int sign)
    {
        double first = sign * read(column.TextAt(0)), last = first;
        for (int row = 1; row < column.Length; row++)
        {
            double next = sign * read(column.TextAt(row));
            if (!(next >= last))
            {
                return false;
            }

            last = next;
        }

        return last > first;
    }

    private static double NumberOf(string text) =>
        CellText.TryParse(text, '.', out double value) || CellText.TryParse(text, ',', out value) ? value : double.NaN;

    private static double DayOf(string text, string format) => DateOnly.TryParseExact(
        text.Replace('.', '/').Replace('-', '/'), format, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly day)
            ? day.DayNumber
            : double.NaN;
}
