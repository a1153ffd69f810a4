namespace PointMass.Data;

/// <summary>The headings that people give to a column of times.</summary>
internal static class TimeHeading
{
    public static bool Is(string heading) =>
        heading.ToUpperInvariant() is "T" or "TIME" or "DATE" or "DATETIME" or "TIMESTAMP" or "YEAR" or "YEARS" or "YR"
            or "QUARTER" or "MONTH" or "WEEK" or "DAY" or "HOUR" or "PERIOD";
}
