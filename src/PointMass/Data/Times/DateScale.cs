namespace PointMass.Data;

/// <summary>Puts dates on the scale on which they step evenly: months, working days, days, or moments in UTC.</summary>
internal static class DateScale
{
    private const int DaysToShowWeekends = 8;

    /// <param name="columns">The columns that the dates came from.</param>
    /// <param name="days">The days since the start of the year 1 by the local clock, or NaN. It is overwritten.</param>
    /// <param name="unit">The finest part that the dates name.</param>
    /// <param name="offsets">The minutes by which each row's clock is ahead of UTC; null if none is.</param>
    public static Timeline Place(IReadOnlyList<Column> columns, double[] days, TimeUnit unit, int[]? offsets)
    {
        if (unit is TimeUnit.Hour or TimeUnit.Week)
        {
            return new(columns, days, unit == TimeUnit.Week ? new(TimeKind.IsoWeek) : ToUtc(days, offsets));
        }

        var dates = days.Where(double.IsFinite).Select(DateAt);
        int usualDay = dates.First().Day;
        bool atEnds = dates.All(date => date.Day == DateTime.DaysInMonth(date.Year, date.Month));
        if (atEnds || dates.All(date => date.Day == usualDay))
        {
            return new(columns, Convert(days, day => (12 * DateAt(day).Year) + DateAt(day).Month - 1),
                unit == TimeUnit.Day ? new(TimeKind.Month, atEnds ? 31 : usualDay) : OfMonths(unit));
        }

        // The year 1 began on a Monday.
        if (days.All(day => !(day % 7 >= 5)) && days.Length >= DaysToShowWeekends
            && days.Zip(days.Skip(1)).Count(pair => Math.Abs(pair.Second - pair.First) == 1) > days.Length / 2)
        {
            return new(columns, Convert(days, day => (5 * Math.Floor(day / 7)) + (day % 7)), new(TimeKind.WorkingDay));
        }

        return new(columns, days, new(TimeKind.Day));
    }

    /// <summary>The scale of months since the year 0, written as quarters or as months.</summary>
    public static TimeScale OfMonths(TimeUnit unit) => new(unit == TimeUnit.Quarter ? TimeKind.Quarter : TimeKind.Month);

    public static double DaysOf(DateTime date) => (double)date.Ticks / TimeSpan.TicksPerDay;

    public static DateTime? TryDateAt(double day) => day >= 0 && day < DaysOf(DateTime.MaxValue) - 1 ? DateAt(day) : null;

    private static DateTime DateAt(double day) => new((long)Math.Round(day * 86_400) * TimeSpan.TicksPerSecond);

    // The hour that comes twice in autumn is then two hours, and the one that spring lacks is no gap.
    private static TimeScale ToUtc(double[] days, int[]? offsets)
    {
        if (offsets is null)
        {
            return new(TimeKind.Moment);
        }

        for (int row = 0; row < days.Length; row++)
        {
            days[row] = Math.Round((days[row] * 86_400) - (60.0 * offsets[row])) / 86_400;
        }

        List<double> changes = [];
        foreach (int row in Enumerable.Range(0, days.Length).Where(row => double.IsFinite(days[row])).OrderBy(row => days[row]))
        {
            changes.AddRange(changes is [.., var last] && last == offsets[row] ? [] : [days[row], offsets[row]]);
        }

        return new(TimeKind.Moment, [.. changes]);
    }

    private static double[] Convert(double[] days, Func<double, double> convert)
    {
        for (int row = 0; row < days.Length; row++)
        {
            days[row] = double.IsFinite(days[row]) ? convert(days[row]) : double.NaN;
        }

        return days;
    }
}
