using System.Globalization;
using System.Runtime.InteropServices;
using PointMass.Data;

namespace PointMass.Graph;

/// <summary>The times of a fitted axis, as numbers with which those of a new file can be compared.</summary>
internal sealed class FittedTimes
{
    private const int MostSteps = 1_000_000;

    private readonly AxisLabels fitted;
    private readonly TimeGrid grid;
    private readonly List<double> later = [];
    private readonly double tolerance;

    /// <param name="fitted">Times that have a grid.</param>
    public FittedTimes(AxisLabels fitted)
    {
        (this.fitted, grid) = (fitted, fitted.Grid!);
        Positions = [.. Enumerable.Range(0, fitted.Count).Select(place => PositionOf(fitted.At(place)))];
        double[] steps = Timeline.Steps(Positions);
        Rises = Array.TrueForAll(steps, step => step > 0);
        Falls = steps is not [] && Array.TrueForAll(steps, step => step < 0);

        // Times such as 1969.083 are rounded.
        tolerance = grid.Scale is { Kind: TimeKind.Number, Details: [> 0] } && IsEven ? 0.05 * grid.Pace : 1e-7;
    }

    public double[] Positions { get; }

    public bool Rises { get; }

    public bool Falls { get; }

    /// <summary>Whether they have a place for every step.</summary>
    public bool IsEven => Rises && Math.Abs(((grid.Last - grid.First) / grid.Pace) - (fitted.Count - 1)) < 0.3;

    /// <summary>Whether they are years or dates, which no file numbers afresh.</summary>
    public bool AreDated => grid.Scale.IsCalendar || TimeColumn.IsYear(Math.Floor(grid.First));

    /// <summary>The place of a time among fitted ones that rise, or -1.</summary>
    public int PlaceOf(double time) => Search(Positions, time);

    /// <summary>The time that lies some regular steps after the last fitted one, or NaN.</summary>
    public double After(int steps) => PositionOf(grid.Beyond(steps));

    /// <summary>How many regular steps a time lies after the last fitted one; 0 if it is on none.</summary>
    public int StepsTo(double time)
    {
        while (later.Count < MostSteps && (later is [] || later[^1] < time))
        {
            later.Add(After(later.Count + 1));
        }

        return Search(CollectionsMarshal.AsSpan(later), time) + 1;
    }

    /// <summary>The position of each of a new file's times.</summary>
    /// <exception cref="InputException">They are not times like the fitted ones, or can be read in two ways.</exception>
    public double[] Read(AxisLabels stated, string source)
    {
        string?[] texts = [.. Enumerable.Range(0, stated.Count).Select(stated.At)];
        double[] times = stated.Grid is null && grid.Scale.IsCalendar ? InLikelyOrder(texts, source)
            : stated.Grid?.Scale.IsCalendar == !grid.Scale.IsCalendar ? [double.NaN]
            : Array.ConvertAll(texts, PositionOf);
        return Array.FindIndex(times, time => !double.IsFinite(time)) is >= 0 and int unread
            ? throw new InputException(
                $"{PlaceOfRow(stated, unread, source)}: {Quotation.Of(texts[unread])} is not a time like the fitted ones "
                + $"({fitted}).")
            : times;
    }

    /// <summary>A new time, spelt as the fitted ones are where they go on to it.</summary>
    public string? TextOf(double time, AxisLabels stated, int row) =>
        grid.Scale.Kind != TimeKind.Moment && StepsTo(time) is > 0 and int steps ? grid.Beyond(steps)
        : stated.Grid is null && grid.Scale.IsCalendar
            ? DateTime.UnixEpoch.AddDays(time).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
        : stated.At(row);

    /// <summary>The grid of the merged axis, which ends at some time.</summary>
    public TimeGrid GridTo(double last, AxisLabels stated) =>
        last <= Positions.Max() + tolerance ? grid
        : StepsTo(last) is > 0 and int steps ? grid with { Last = grid.Last + (steps * grid.Pace) }
        : stated.Grid is { } own && own.Scale.Kind == grid.Scale.Kind
            ? grid with { Scale = own.Scale, Last = Math.Max(own.First, own.Last) }
        : grid with { Pace = double.NaN };

    /// <summary>The file, and the line if the places are the rows of a table.</summary>
    public static string PlaceOfRow(AxisLabels stated, int row, string source) =>
        stated.Rows?.Table.Columns[0].PlaceOf(row) ?? source;

    // A month is the same whichever of its days stands for it.
    private double PositionOf(string? text) =>
        LabelKey.PositionOf(grid.Scale.Kind == TimeKind.Month && text?.Length == 10 ? text[..7] : text);

    private int Search(ReadOnlySpan<double> sorted, double time)
    {
        int found = sorted.BinarySearch(time - tolerance), at = found < 0 ? ~found : found;
        return at < sorted.Length && Math.Abs(sorted[at] - time) <= 2 * tolerance ? at : -1;
    }

    // A few rows cannot show whether 03/04/2024 is in March. The right reading goes on from the fitted times.
    private double[] InLikelyOrder(string?[] texts, string source)
    {
        double Position(string? text, DateOrder order) => TimeText.DateOf(text, order, TimeText.UsualYear) is { } date
            ? PositionOf(date.Start.ToString(
                date.Start == date.Start.Date ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture))
            : double.NaN;
        List<double[]> readings =
            [.. Enum.GetValues<DateOrder>().Select(order => Array.ConvertAll(texts, text => Position(text, order)))
            .Where(times => Array.TrueForAll(times, double.IsFinite)).DistinctBy(times => string.Join(' ', times))];
        return readings switch
        {
            [] => [double.NaN],
            [var only] => only,
            _ => readings.FindAll(times => Array.Exists(times, time => StepsTo(time) == 1)) is [var only] ? only
                : throw new InputException($"{source}: nothing shows whether the day or the month comes first in "
                    + $"{Quotation.Of(texts[0])}. Write dates as in 2021-03-15."),
        };
    }
}
