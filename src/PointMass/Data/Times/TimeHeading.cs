namespace PointMass.Data;

/// <summary>What a column of times counts.</summary>
internal enum TimeUnit
{
    None,
    Date,
    Year,
    Quarter,
    Month,
    Week,
    Day,
    Hour,

    /// <summary>Steps of no stated length, as under <c>t</c>.</summary>
    Step,
}

/// <summary>The headings that people give to columns of times and of labels.</summary>
internal static class TimeHeading
{
    public static bool Is(string heading) => UnitOf(heading) != TimeUnit.None;

    public static TimeUnit UnitOf(string heading) => Bare(heading) switch
    {
        "DATE" or "DATES" or "DATETIME" or "TIMESTAMP" or "DATUM" or "FECHA" or "YEARMONTH" or "YYYYMM" or "YYYYMMDD"
            or "YEARWEEK" => TimeUnit.Date,
        "YEAR" or "YEARS" or "YR" or "JAHR" or "JAAR" or "ANNEE" or "ANNÉE" or "AÑO" or "ANO" or "ANNO" => TimeUnit.Year,
        "QUARTER" or "QTR" or "QUARTAL" or "TRIMESTRE" => TimeUnit.Quarter,
        "MONTH" or "MONAT" or "MOIS" or "MES" or "MAAND" => TimeUnit.Month,
        "WEEK" or "EPIWEEK" or "ISOWEEK" or "WOCHE" or "SEMAINE" or "SEMANA" => TimeUnit.Week,
        "DAY" or "DOY" or "JOUR" => TimeUnit.Day,
        "HOUR" => TimeUnit.Hour,
        "T" or "TIME" or "PERIOD" or "TIMEPERIOD" or "TIMESTEP" or "OCCASION" => TimeUnit.Step,
        _ => TimeUnit.None,
    };

    /// <summary>Whether it is such as <c>survey_year</c>. So is <c>year_effect</c>: the cells must show which.</summary>
    public static bool MentionsYear(string heading) =>
        heading.Contains("year", StringComparison.OrdinalIgnoreCase) || Bare(heading) is "SEASON" or "WINTER";

    /// <summary>Whether it heads a column that says which site or individual a row is, even if it does so by numbers.</summary>
    public static bool IsIdentifier(string heading) =>
        Bare(heading) is "ID" or "SITE" or "PLOT" or "STATION" or "TRANSECT" or "ROUTE" or "QUADRAT" or "LOCATION" or "REGION"
            or "SPECIES" or "INDIVIDUAL" or "ANIMAL" or "SUBJECT" or "PATIENT" or "GROUP" or "UNIT" or "COLONY" or "INDEX"
            or "ROW" or "CODE" or "FIPS" or "SITEID" or "PLOTID" or "SITENO" or "PLOTNO" or "UNNAMED0"
        || heading is [.., '_' or '.' or ' ', 'i' or 'I', 'd' or 'D'] or [.., >= 'a' and <= 'z', 'I', 'D' or 'd'];

    /// <summary>Whether it heads the numbers that a program gave the rows, which mean nothing in another file.</summary>
    public static bool IsRowNumber(string heading) => Bare(heading) is "INDEX" or "ROW" or "UNNAMED0";

    // Without what is in brackets, and without the marks between words.
    private static string Bare(string heading) =>
        string.Concat(heading.TakeWhile(letter => letter != '(').Where(char.IsLetterOrDigit)).ToUpperInvariant();
}
