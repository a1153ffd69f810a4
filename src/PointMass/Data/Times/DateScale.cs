using System.Globalization;

namespace PointMass.Data;

/// <summary>Puts dates on the scale on which they step evenly: months, working days or days.</summary>
internal static class DateScale
{
    private const int DaysToShowWeekends = 8;

    /// <param name="columns">The columns that the dates came from.</param>
    /// <param name="days">The days since the start of the year 1, or NaN. It is overwritten.</param>
    /// <param name="unit">The finest part that the dates name.</param>
    public static Timeline Place(IReadOnlyList<Column> columns, double[] days, TimeUnit unit)
    {
        if (unit is TimeUnit.Hour or TimeUnit.Week)
        {
            return new(columns, days, day => Write(day, date => unit == TimeUnit.Hour
                ? Text(date, "yyyy-MM-dd HH:mm:ss")
                : $"{ISOWeek.GetYear(date)}-W{ISOWeek.GetWeekOfYear(date):00}"));
        }

        var dates = days.Where(double.IsFinite).Select(DateAt);
        int usualDay = dates.First().Day;
        bool atEnds = dates.All(date => date.Day == DateTime.DaysInMonth(date.Year, date.Month));
        if (atEnds || dates.All(date => date.Day == usualDay))
        {
            return new(columns, Convert(days, day => (12 * DateAt(day).Year) + DateAt(day).Month - 1),
                month => Month(month, unit, atEnds ? 31 : usualDay));
        }

        // The year 1 began on a Monday.
        if (days.All(day => !(day % 7 >= 5)) && days.Length >= DaysToShowWeekends
            && days.Zip(days.Skip(1)).Count(pair => Math.Abs(pair.Second - pair.First) == 1) > days.Length / 2)
        {
            return new(columns, Convert(days, day => (5 * Math.Floor(day / 7)) + (day % 7)),
                working => Day((7 * Math.Floor(Math.Round(working) / 5)) + (Math.Round(working) % 5)));
        }

        return new(columns, days, day => Day(Math.Round(day)));
    }

    public static double DaysOf(DateTime date) => (double)date.Ticks / TimeSpan.TicksPerDay;

    /// <summary>Writes a count of months since the year 0, as a quarter, a month or a day in it.</summary>
    public static string? Month(double count, TimeUnit unit, int day = 1)
    {
        var (year, month) = Math.DivRem((int)Math.Round(count), 12);
        return year is < 1 or > 9999 ? null : unit switch
        {
            TimeUnit.Quarter => $"{year}-Q{(month / 3) + 1}",
            TimeUnit.Month => $"{year}-{month + 1:00}",
            _ => $"{year}-{month + 1:00}-{Math.Min(day, DateTime.DaysInMonth(year, month + 1)):00}",
        };
    }

    private static string? Day(double day) => Write(day, date => Text(date, "yyyy-MM-dd"));

    private static string? Write(double day, Func<DateTime, string> format) =>
        day >= 0 && day < DaysOf(DateTime.MaxValue) - 1 ? format(DateAt(day)) : null;

    private static string Text(DateTime date, string format) => date.ToString(format, CultureInfo.InvariantCulture);

    private static DateTime DateAt(double day) => new((long)Math.Round(day * 86_400) * TimeSpan.TicksPerSecond);

    private static double[] Convert(double[] days, Func<double, double> convert)
    {
        for (int row = 0; row < days.Length; row++)
        {
            days[row] = double.IsFinite(days[row]) ? convert(days[row]) : double.NaN;
        }

        return days;
    }
}
