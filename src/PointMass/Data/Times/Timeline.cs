namespace PointMass.Data;

/// <summary>
/// The time of each row of a table, on a scale on which regular steps are equal: months count 1, whatever their days.
/// </summary>
/// <param name="Columns">The columns that give the times, such as <c>year</c> and <c>month</c>.</param>
/// <param name="Values">A time for each row, or NaN where it cannot be read.</param>
/// <param name="Scale">That scale. Null if the spelling left the times in doubt.</param>
internal sealed record Timeline(IReadOnlyList<Column> Columns, double[] Values, TimeScale? Scale)
{
    /// <summary>A step longer than this many usual ones has skipped a time.</summary>
    public const double SkipRatio = 1.5;

    private const int StepsExamined = 2000;

    /// <summary>For midnights in a zone, which are taken as local dates: the same times as moments. Otherwise null.</summary>
    public Timeline? Midnights { get; init; }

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

    /// <summary>A row's time, in the one spelling that all times of its kind are given.</summary>
    public string TextAt(int row) => (double.IsFinite(Values[row]) ? Scale?.Write(Values[row]) : null) ?? Written(row);

    /// <summary>The step by which the times go on; null unless they rise in regular steps.</summary>
    public double? Pace()
    {
        double[] recent = Values[Math.Max(0, Values.Length - StepsExamined)..];
        double usual = (this with { Values = recent }).UsualStep();
        double[] steps = Steps(recent);
        double[] regular = Array.FindAll(steps, step => Math.Abs(step - usual) < 0.15 * usual);

        // Times such as 1969.083 are rounded, so their steps are averaged. A day on which the clocks changed must not count.
        return !Array.TrueForAll(steps, step => step > 0) || regular.Length < Math.Max(1, 0.6 * steps.Length) ? null
            : Scale is { Kind: TimeKind.Moment, Details.Length: > 2 } ? Math.Round(usual * 86_400) / 86_400
            : regular.Average();
    }
}
