using System.Globalization;

namespace PointMass.Data;

/// <summary>What the numbers of a time scale count. Run folders keep these names.</summary>
internal enum TimeKind
{
    /// <summary>Years or steps. Its detail is the number of decimals.</summary>
    Number,

    /// <summary>The first years of seasons such as 2011/12.</summary>
    SplitYear,

    /// <summary>Months since the year 0, written as quarters.</summary>
    Quarter,

    /// <summary>Months since the year 0. Its detail, if any, is a day in each.</summary>
    Month,

    /// <summary>Days since the start of the year 1.</summary>
    Day,

    /// <summary>The same, without weekends.</summary>
    WorkingDay,

    /// <summary>Days, written as weeks.</summary>
    IsoWeek,

    /// <summary>Weeks since the year 0. Its details are the years that have 53.</summary>
    Week,

    /// <summary>Days in UTC. Its details are pairs: a moment, and the minutes by which clocks are ahead from then on.</summary>
    Moment,
}

/// <summary>A scale on which regular times are equal steps apart, and the way to write them.</summary>
internal sealed record TimeScale(TimeKind Kind, params double[] Details)
{
    public bool IsCalendar => Kind is not (TimeKind.Number or TimeKind.SplitYear);

    /// <summary>Null if the calendar has no such time.</summary>
    public string? Write(double time) => Kind switch
    {
        TimeKind.Number => (Math.Round(time, (int)Details[0]) + 0).ToString(CultureInfo.InvariantCulture),
        TimeKind.SplitYear => FormattableString.Invariant($"{time}/{(time + 1) % 100:00}"),
        TimeKind.Quarter or TimeKind.Month => WriteMonth(time),
        TimeKind.Day => WriteDate(Math.Round(time), "yyyy-MM-dd"),
        TimeKind.WorkingDay => WriteDate((7 * Math.Floor(Math.Round(time) / 5)) + (Math.Round(time) % 5), "yyyy-MM-dd"),
        TimeKind.IsoWeek =>
            DateScale.TryDateAt(time) is { } date ? $"{ISOWeek.GetYear(date)}-W{ISOWeek.GetWeekOfYear(date):00}" : null,
        TimeKind.Week => WriteWeek(time),
        _ => WriteMoment(time),
    };

    /// <summary>On a scale of <see cref="TimeKind.Week"/>, the first week of a year.</summary>
    public double StartOf(double year) => (52 * year) + Details.Count(other => other < year);

    private static string? WriteDate(double day, string format) =>
        DateScale.TryDateAt(day)?.ToString(format, CultureInfo.InvariantCulture);

    private string? WriteMonth(double count)
    {
        var (year, month) = Math.DivRem((int)Math.Round(count), 12);
        return year is < 1 or > 9999 ? null
            : Kind == TimeKind.Quarter ? $"{year}-Q{(month / 3) + 1}"
            : Details is [var day] ? $"{year}-{month + 1:00}-{Math.Min((int)day, DateTime.DaysInMonth(year, month + 1)):00}"
            : $"{year}-{month + 1:00}";
    }

    private string WriteWeek(double count)
    {
        double year = Math.Floor(count / 52);
        for (int back = 0; back < Details.Length && StartOf(year) > count; back++)
        {
            year--;
        }

        return FormattableString.Invariant($"{year}-W{count - StartOf(year) + 1:00}");
    }

    private string? WriteMoment(double day)
    {
        const string Format = "yyyy-MM-dd HH:mm:ss";
        if (Details is [])
        {
            return WriteDate(day, Format);
        }

        int at = 0;
        while (at + 2 < Details.Length && Details[at + 2] <= day)
        {
            at += 2;
        }

        int minutes = (int)Details[at + 1];
        return WriteDate(day + (minutes / 1440.0), Format) is { } local
            ? $"{local}{(minutes < 0 ? '-' : '+')}{Math.Abs(minutes) / 60:00}:{Math.Abs(minutes) % 60:00}"
            : null;
    }
}
