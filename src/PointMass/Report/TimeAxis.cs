using PointMass.Data;

namespace PointMass.Report;

/// <summary>Places steps, counted from 0, on the data's own time column. Steps past its end go on at its average pace.</summary>
/// <param name="title">The column's name.</param>
/// <param name="times">Increasing times, or null to number the steps.</param>
/// <param name="labels">Text to show for a step in place of its time, as far as there is any; or null.</param>
internal sealed class TimeAxis(string title, double[]? times = null, Func<int, string?>? labels = null)
{
    private const int YearsForYearlyTicks = 3, LongestLabel = 19;

    public string Title => title;

    /// <summary>The axis for so many steps with these labels; null if they do not reach, or tell nothing.</summary>
    public static TimeAxis? Of(PlacedLabels? placed, int length)
    {
        string[] texts = [.. Enumerable.Range(1, placed is null ? 0 : length).Select(step => placed!.At(step)).OfType<string>()];
        if (texts.Length < Math.Max(2, length) || (texts[0] == texts[1] && !placed!.Labels.IsTime))
        {
            return null;
        }

        // Dates whose order of day and month is in doubt are shown as written, as are seasons such as 2011/12.
        AxisLabels labels = placed!.Labels;
        string title = labels.Name != "" ? labels.Name : labels.IsTime ? "time" : "index";
        bool isCalendar = labels.Grid is { Scale.IsCalendar: true };
        double[] positions =
            Array.ConvertAll(texts, text => isCalendar ? YearOf(LabelKey.PositionOf(text)) : CellText.NumberOf(text));
        return Increases(positions)
            ? new TimeAxis(title, positions, isCalendar ? TextAt : null)
            : new TimeAxis(title, null, TextAt);

        string? TextAt(int step) => step < texts.Length ? texts[step] : placed.At(step + 1);
    }

    /// <summary>The position of a step, or of a place between two.</summary>
    public double At(double step)
    {
        if (times is null)
        {
            return step + 1;
        }

        int before = (int)Math.Clamp(step, 0, times.Length - 1);
        double pace = step < 0 || before == times.Length - 1
            ? (times[^1] - times[0]) / (times.Length - 1)
            : times[before + 1] - times[before];
        return times[before] + ((step - before) * pace);
    }

    /// <summary>The range from the start of one step to the start of another.</summary>
    public Scale Span(int from, int to) =>
        new Scale { IsWhole = times is null || At(to) - At(from) >= to - from }.Include(At(from - 0.5), At(to - 0.5));

    public List<Tick> Ticks(Scale span, int width)
    {
        if (labels is null || (times is not null && span.High - span.Low >= YearsForYearlyTicks))
        {
            return new Scale { IsWhole = span.IsWhole || labels is not null }.Include(span.Low, span.High)
                .Ticks(width / 80, grouped: false);
        }

        List<Tick> ticks = [];
        double room = (span.High - span.Low) * (30 + (8 * Math.Min(LongestLabel, labels(0)!.Length))) / width;
        for (int step = 0; At(step) <= span.High && labels(step) is { } label; step++)
        {
            if (At(step) >= (ticks.Count == 0 ? span.Low : ticks[^1].Position + room))
            {
                ticks.Add(new Tick(At(step), label.Length > LongestLabel ? label[..LongestLabel] + "\u2026" : label));
            }
        }

        return ticks;
    }

    private static double YearOf(double daysSince1970) =>
        DateScale.TryDateAt(DateScale.DaysOf(DateTime.UnixEpoch) + daysSince1970) is { } date
            ? date.Year + ((date.DayOfYear - 1 + date.TimeOfDay.TotalDays) / (DateTime.IsLeapYear(date.Year) ? 366 : 365))
            : double.NaN;

    private static bool Increases(double[] values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            if (!(values[i] > values[i - 1]))
            {
                return false;
            }
        }

        return values.Length > 1 && Math.Abs(values[0]) < 1e100 && Math.Abs(values[^1]) < 1e100;
    }
}
