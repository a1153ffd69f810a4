namespace PointMass.Distributions;

/// <summary>The functions of a date, which a model holds as its days since 1970.</summary>
internal static class Calendar
{
    public static string[] Names { get; } = ["month", "weekday", "yearday"];

    /// <summary>January, Monday and 1 January are each 1. NaN if the calendar has no such day.</summary>
    public static double Apply(string name, double days)
    {
        if (!(days is > -719_000 and < 2_932_000))
        {
            return double.NaN;
        }

        DateTime date = DateTime.UnixEpoch.AddDays(Math.Floor(days));
        return name switch { "month" => date.Month, "weekday" => (((int)date.DayOfWeek + 6) % 7) + 1, _ => date.DayOfYear };
    }

    /// <summary>What a function's values 1, 2, ... stand for; null if they speak for themselves.</summary>
    public static string[]? LabelsOf(string name) => name switch
    {
        "month" => ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"],
        "weekday" => ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"],
        _ => null,
    };
}
