namespace PointMass.Data;

/// <summary>Tells whether a column holds times, from its heading and its first cells.</summary>
internal static class TimeColumn
{
    private const int RowsExamined = 200;

    /// <summary>The share of cells that must agree. The others may be totals and notes.</summary>
    private const double Most = 0.6;

    /// <param name="column">The column.</param>
    /// <param name="isFirst">Whether it is the table's first, where years need no heading to be known as such.</param>
    public static TimeUnit UnitOf(Column column, bool isFirst)
    {
        int count = Math.Min(column.Length, RowsExamined), dates = 0, months = 0, numerals = 0;
        List<double> found = [];
        for (int row = 0; row < count; row++)
        {
            if (TimeText.NumberOf(column[row]) is var number && double.IsFinite(number))
            {
                found.Add(number);
            }

            dates += TimeText.IsDate(column[row]) ? 1 : 0;
            months += TimeText.MonthOf(column[row]) > 0 ? 1 : 0;
            numerals += column[row].ContainsAnyInRange('0', '9') ? 1 : 0;
        }

        double[] numbers = [.. found];
        double enough = Math.Max(1, Most * count);
        TimeUnit named = TimeHeading.UnitOf(column.Name);
        return named switch
        {
            _ when dates >= enough && numbers.Length < count => TimeUnit.Date,
            _ when months >= enough => TimeUnit.Month,
            TimeUnit.None when numbers.Length < enough => TimeUnit.None,
            TimeUnit.None when TimeHeading.MentionsYear(column.Name) && Array.TrueForAll(numbers, IsYear) => TimeUnit.Year,
            TimeUnit.None => (isFirst || TimeHeading.MentionsYear(column.Name)) && AreYears(numbers) ? TimeUnit.Year : named,
            _ when numerals < enough => TimeUnit.None,
            TimeUnit.Year or TimeUnit.Date => named,
            TimeUnit.Quarter or TimeUnit.Month or TimeUnit.Week when Array.TrueForAll(numbers, double.IsInteger) => named,

            // T may be a temperature, and time a time to death. Times that are shuffled are still whole steps apart.
            _ => numbers.Length < enough || MostlyRunOneWay(numbers) || AreSteps(numbers) ? named : TimeUnit.None,
        };
    }

    /// <summary>Whether numbers could be years, and mostly follow each other.</summary>
    public static bool AreYears(double[] numbers) =>
        numbers.Length > 2 && numbers.Count(IsYear) >= Most * numbers.Length
        && Timeline.Steps(numbers).Count(step => Math.Abs(step) == 1) >= Most * (numbers.Length - 1);

    public static bool IsYear(double number) => double.IsInteger(number) && number is >= 1500 and <= 2200;

    private static bool MostlyRunOneWay(double[] numbers)
    {
        double[] steps = Timeline.Steps(numbers);
        return Math.Max(steps.Count(step => step >= 0), steps.Count(step => step <= 0)) >= 0.75 * steps.Length;
    }

    private static bool AreSteps(double[] numbers) =>
        Array.TrueForAll(numbers, double.IsInteger) && numbers.Max() - numbers.Min() < 1.25 * numbers.Distinct().Count();
}
