using PointMass.Data;
using PointMass.Graph;

namespace PointMass.Report;

/// <summary>Places steps, counted from 0, on the data's own time column. Steps past its end go on at its average pace.</summary>
/// <param name="title">The column's name.</param>
/// <param name="times">Increasing times, or null to number the steps.</param>
/// <param name="labels">Text to show in place of the times, or null.</param>
internal sealed class TimeAxis(string title, double[]? times = null, Column? labels = null)
{
    private const int YearsForYearlyTicks = 3, LongestLabel = 19;

    public string Title => title;

    /// <summary>The data's time for a series of this length, or null if they have none.</summary>
    public static TimeAxis? Find(DataCatalog data, NodeGraph graph, int length)
    {
        foreach (Table table in data.Tables.Where(table => table.RowCount == length))
        {
            // An unused first column is a time under any name. One that only numbers the rows is the last resort.
            TimeAxis? found = FromYearAndPart(table) ?? table.Columns
                .Where((column, index) =>
                    TimeHeading.Is(column.Name) || (index == 0 && column.Name != "" && graph.Find(column.Name) is null))
                .OrderBy(column => column.TextAt(0) == "1")
                .Select(FromColumn)
                .FirstOrDefault(axis => axis is not null);
            if (found is not null)
            {
                return found;
            }
        }

        return data.Names.Where(TimeHeading.Is).Select(name => FromArray(data, name, length))
            .FirstOrDefault(axis => axis is not null) ?? FromLabels(data.FindTimes(length));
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
        double room = (span.High - span.Low) * (30 + (8 * Math.Min(LongestLabel, labels.TextAt(0).Length))) / width;
        for (int step = 0; step < labels.Length && At(step) <= span.High; step++)
        {
            if (At(step) >= (ticks.Count == 0 ? span.Low : ticks[^1].Position + room))
            {
                string label = labels.TextAt(step);
                ticks.Add(new Tick(At(step), label.Length > LongestLabel ? label[..LongestLabel] + "\u2026" : label));
            }
        }

        return ticks;
    }

    private static TimeAxis? FromColumn(Column column)
    {
        if (column.TryNumbers() is { } numbers)
        {
            return Increases(numbers) ? new TimeAxis(column.Name, numbers) : null;
        }

        double[] years = new double[column.Length];
        for (int row = 0; row < years.Length; row++)
        {
            years[row] = TimeColumn.YearOf(column.TextAt(row));
        }

        // Dates such as 01/02/2024 are shown as written, since their order of day and month is anyone's guess.
        return Increases(years) ? new TimeAxis(column.Name, years, column)
            : column.Length > 1 && column.TextAt(0) != column.TextAt(1) ? new TimeAxis(column.Name, null, column)
            : null;
    }

    // The times of an array that was made from a long table, or that head the columns of a matrix.
    private static TimeAxis? FromLabels(AxisLabels? times) => times is null ? null : FromColumn(new Column(
        times.Name == "" ? "time" : times.Name, Sheet.Of("", times.Count, 1, (step, _) => times.At(step) ?? ""), 0,
        [.. Enumerable.Range(0, times.Count)]));

    private static TimeAxis? FromYearAndPart(Table table)
    {
        Column? month = table.FindColumn("month"), part = month ?? table.FindColumn("quarter");
        if (part?.TryNumbers() is not { } parts || table.FindColumn("year") is not { } year || year.TryNumbers() is not { } times)
        {
            return null;
        }

        for (int row = 0; row < times.Length; row++)
        {
            times[row] += (parts[row] - 1) / (month is null ? 4 : 12);
        }

        return Increases(times) ? new TimeAxis(year.Name, times) : null;
    }

    private static TimeAxis? FromArray(DataCatalog data, string name, int length)
    {
        try
        {
            return data.Find(name)?.Values is { } times && times.Length == length && Increases(times)
                ? new TimeAxis(name, times)
                : null;
        }
        catch (InputException)
        {
            // The model did not need it, so neither does the report.
            return null;
        }
    }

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
