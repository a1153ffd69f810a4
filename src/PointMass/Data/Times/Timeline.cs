namespace PointMass.Data;

/// <summary>
/// The time of each row of a table, on a scale on which regular steps are equal: months count 1, whatever their days.
/// </summary>
/// <param name="Columns">The columns that give the times, such as <c>year</c> and <c>month</c>.</param>
/// <param name="Values">A time for each row, or NaN where it cannot be read.</param>
/// <param name="Format">Writes a time of that scale. Null if the spelling left the times in doubt.</param>
internal sealed record Timeline(IReadOnlyList<Column> Columns, double[] Values, Func<double, string?>? Format)
{
    /// <summary>A step longer than this many usual ones has skipped a time.</summary>
    public const double SkipRatio = 1.5;

    private const int StepsExamined = 2000;

    public string Name => string.Join(" and ", Columns.Select(column => column.Name));

    /// <summary>The differences of neighbours.</summary>
    public static double[] Steps(ReadOnlySpan<double> times)
    {
        var steps = new double[Math.Max(0, times.Length - 1)];
        for (int at = 0; at < steps.Length; at++)
        {
            steps[at] = times[at + 1] - times[at];
        }

        return steps;
    }

    /// <summary>The median step between neighbouring times, or NaN if all are the same.</summary>
    public double UsualStep()
    {
        double[] times = Values[..Math.Min(Values.Length, StepsExamined)];
        Array.Sort(times);
        double[] steps = Array.FindAll(Steps(times), step => step > 0);
        Array.Sort(steps);
        return steps.Length == 0 ? double.NaN : steps[(steps.Length - 1) / 2];
    }

    /// <summary>A row's time as the file has it.</summary>
    public string Written(int row) => string.Join(' ', Columns.Select(column => column.TextAt(row)));

    /// <summary>
    /// The time of a row. Past the last, the times go on if they rise in regular steps, and are otherwise null.
    /// </summary>
    public string? TextAt(int row) =>
        row < Values.Length ? (double.IsFinite(Values[row]) ? Format?.Invoke(Values[row]) : null) ?? Written(row)
        : Pace() is { } pace ? Format?.Invoke(Values[^1] + (pace * (row + 1 - Values.Length)))
        : null;

    // The mean of the regular steps, since times such as 1969.083 are rounded.
    private double? Pace()
    {
        double[] recent = Values[Math.Max(0, Values.Length - StepsExamined)..];
        double usual = (this with { Values = recent }).UsualStep();
        double[] steps = Steps(recent);
        double[] regular = Array.FindAll(steps, step => Math.Abs(step - usual) < 0.15 * usual);
        return Array.TrueForAll(steps, step => step > 0) && regular.Length >= Math.Max(1, 0.6 * steps.Length)
            ? regular.Average()
            : null;
    }
}
