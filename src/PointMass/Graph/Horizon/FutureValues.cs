using PointMass.Data;

namespace PointMass.Graph;

/// <summary>
/// Lays the arrays of a future file where they belong: by their times, their labels and the names of their levels.
/// </summary>
/// <param name="future">The future file.</param>
/// <param name="time">The fit's time axes.</param>
/// <param name="steps">How many times are added.</param>
/// <param name="leavesFit">Whether the fit is the same with this array in place of its own.</param>
internal sealed class FutureValues(IDataSource? future, TimeAxes time, int steps, Func<DataArray, bool> leavesFit)
{
    private readonly List<string> warnings = [];
    private readonly Dictionary<string, int> starts = [];

    public IEnumerable<string> Warnings => warnings.Distinct();

    /// <summary>The length that an array's time axis needs, which it may have already.</summary>
    public long LengthOf(DataArray past, int axis) => Math.Max(past.Dimensions[axis], (long)FirstUnused(past, axis) + steps);

    /// <summary>An array that has no axis over time, and so cannot be changed.</summary>
    public DataArray Keep(DataArray past)
    {
        if (TryFind(past.Name) is { } given && given.Levels is null
            && given.Values.Except(past.Values).Any(value => !double.IsNaN(value)))
        {
            warnings.Add($"{given.Source}: the model does not take '{past.Name}' time by time, so it keeps its fitted values.");
        }

        return past;
    }

    /// <summary>
    /// The new values of an array, in its new shape, with NaN where there is none; or null if there is none at all.
    /// </summary>
    /// <param name="past">The array as it was fitted.</param>
    /// <param name="axis">Its time axis.</param>
    /// <param name="length">The new length of that axis.</param>
    /// <exception cref="InputException">The future array has another shape, or a label that the fit has not.</exception>
    public DataArray? Of(DataArray past, int axis, int length)
    {
        AxisLabels? times = past.WholeLabelsOf(axis) is { IsTime: true } own ? own
            : past.Dimensions[axis] >= time.End ? time.Times
            : null;
        if (future?.Find(past.Name) is not { } given)
        {
            return times is null ? null : TimesThemselves(past, times, length);
        }

        given = Conform(Orient(Recode(given, past), axis), past, axis);
        int start = FirstUnused(past, axis);
        int[] rows = new int[length];
        Array.Fill(rows, -1);
        int[]? later = times is not null && given.WholeLabelsOf(axis) is { IsTime: true, Grid: not null } stated
            ? ByTime(past, given, axis, times, stated, start, rows)
            : [.. Enumerable.Range(0, given.Dimensions[axis])];
        if (later is not null && start > time.End && !time.IsShifted(past.Name))
        {
            warnings.Add($"{given.Source}: the fit itself used '{past.Name}' up to place {start}, past the end of the "
                + "observations, so those values are kept, and the new ones follow them.");
        }

        later?.AsSpan(0, Math.Min(later.Length, length - start)).CopyTo(rows.AsSpan(start));
        return given.Take(axis, rows, null);
    }

    /// <summary>
    /// A covariate that only repeats the times, as in <c>b * year[t]</c>, goes on with them; any other gives null.
    /// </summary>
    public static DataArray? TimesThemselves(DataArray past, AxisLabels times, int length)
    {
        double ValueAt(int place) =>
            times.Grid!.Scale.IsCalendar ? LabelKey.LocalDaysOf(times.At(place)) : LabelKey.PositionOf(times.At(place));
        return past.Dimensions is [var count] && times.Grid is not null
            && Enumerable.Range(0, count).All(place => past.Values[place] == ValueAt(place))
            ? past with { Dimensions = [length], Values = [.. Enumerable.Range(0, length).Select(ValueAt)] }
            : null;
    }

    private static double[] SliceOf(DataArray array, int axis, int place) => array.Take(axis, [place], null).Values;

    // The fit may have taken its own file the other way round.
    private static DataArray Orient(DataArray given, int axis) =>
        given.Dimensions is [var rows, var columns] && axis < 2 && given.WholeLabelsOf(axis) is not { IsTime: true }
        && given.WholeLabelsOf(1 - axis) is { IsTime: true }
            ? given with
            {
                Dimensions = [columns, rows],
                Values = RowMajor.ToColumnMajor(given.Values, [columns, rows]),
                LabelsOf = other => given.LabelsOf(1 - other),
            }
            : given;

    private static DataArray Conform(DataArray given, DataArray past, int axis)
    {
        for (int other = 0; other < past.Dimensions.Length && given.Dimensions.Length == past.Dimensions.Length; other++)
        {
            if (other != axis && past.WholeLabelsOf(other) is { } fitted && given.WholeLabelsOf(other) is { } own)
            {
                given = ByName(given, other, own, fitted);
            }
        }

        int[] expected = [.. past.Dimensions];
        expected[axis] = given.Values.Length / (past.Values.Length / past.Dimensions[axis]);
        return !Shape.Conform(expected, given.Dimensions)
            ? throw new InputException($"{given.Source}: '{past.Name}' is {Shape.Describe(given.Dimensions)}, which cannot "
                + $"continue {Shape.Describe(past.Dimensions)} along its subscript {axis + 1}.")
            : expected.SequenceEqual(given.Dimensions) ? given
            : given with { Dimensions = expected, LabelsOf = _ => null };
    }

    private static DataArray ByName(DataArray given, int axis, AxisLabels own, AxisLabels fitted)
    {
        if (own.IsChosen || own.IsNumbering || fitted.IsNumbering
            || LabelKey.Index(own.Keys) is not { } index || LabelKey.Index(fitted.Keys) is null)
        {
            return given;
        }

        // Headings that are not the fit's may only number the columns. A key of a long table is a name.
        int stranger = Array.FindIndex(own.Keys, key => !fitted.Keys.Contains(key));
        return stranger < 0 || fitted.Keys.All(index.ContainsKey)
            ? given.Take(axis, Array.ConvertAll(fitted.Keys, key => index.GetValueOrDefault(key, -1)), fitted)
            : own.Name == "" && !fitted.Keys.Any(index.ContainsKey) ? given
            : throw new InputException(
                $"{given.Source}: the fitted data have no {(own.Name == "" ? "label" : own.Name)} "
                    + $"{Quotation.Of(own.At(stranger))}.");
    }

    private DataArray? TryFind(string name)
    {
        try
        {
            return future?.Find(name);
        }
        catch (InputException)
        {
            // The forecast has no use for it.
            return null;
        }
    }

    private DataArray Recode(DataArray given, DataArray past)
    {
        if (past.Levels is not { } levels)
        {
            if (given.Levels is not null)
            {
                warnings.Add($"{given.Source}: '{past.Name}' was fitted as plain numbers, so its labels are taken as the numbers "
                    + $"of their own levels: 1, 2, ... for {given.Levels}.");
            }

            return given;
        }

        DataArray factor = Factor.Of(given);
        string known = string.Join(", ", Enumerable.Range(0, Math.Min(20, levels.Count)).Select(levels.At));
        return Factor.Stranger(factor, levels) is not { } stranger ? Factor.Recode(factor, levels)
            : given.Levels is null && given.Values.All(code => !(code < 1 || code > levels.Count)) ? given
            : throw new InputException($"{given.Source}: '{past.Name}' has the label {Quotation.Of(stranger)}, which the fitted "
                + $"data do not have. Their levels are {known}.");
    }

    /// <summary>
    /// The first place, from the end of the data on, that the fit did not depend on. A covariate may reach further because it
    /// starts earlier, because the model projects itself, or for no reason. Only trying other values tells those apart.
    /// </summary>
    private int FirstUnused(DataArray past, int axis)
    {
        if (starts.TryGetValue(past.Name, out int known))
        {
            return known;
        }

        int low = Math.Min(time.End, past.Dimensions[axis]), high = past.Dimensions[axis];
        for (int place = low; low < high; place = (low + high) / 2)
        {
            (low, high) = IsUnused(past, axis, place, past.Dimensions[axis]) ? (low, place) : (place + 1, high);
        }

        return starts[past.Name] = low;
    }

    private bool IsUnused(DataArray past, int axis, int from, int to)
    {
        double[] known = Array.FindAll(past.Values, double.IsFinite);
        double least = known.DefaultIfEmpty().Min(), most = known.DefaultIfEmpty().Max();
        int stride = (int)Shape.Count(past.Dimensions[..axis]);
        return leavesFit(past with { Values = [.. past.Values.Select((value, at) => IsTried(at) ? Other(value) : value)] });

        bool IsTried(int at) => at / stride % past.Dimensions[axis] is var place && place >= from && place < to;

        // Another of its own values is valid even as a subscript or a size.
        double Other(double value) => value != most ? most : least < most ? least : most + 1;
    }

    /// <summary>
    /// Fills in the rows that the times name. Gives the rows to take in order instead, if the times do not serve.
    /// </summary>
    private int[]? ByTime(DataArray past, DataArray given, int axis, AxisLabels times, AxisLabels stated, int start, int[] rows)
    {
        // A month is the same whichever of its days stands for it.
        bool byMonth = times.Grid?.Scale.Kind == TimeKind.Month && stated.Grid!.Scale.Kind == TimeKind.Month;
        double PositionOf(string? text) => LabelKey.PositionOf(byMonth && text?.Length == 10 ? text[..7] : text);
        double[] positions = [.. Enumerable.Range(0, stated.Count).Select(row => PositionOf(stated.At(row)))];
        double last = PositionOf(times.At(start - 1));
        bool areAlike = times.Grid?.Scale.IsCalendar == stated.Grid!.Scale.IsCalendar;
        int[] later =
            [.. Enumerable.Range(0, stated.Count).Where(row => areAlike && positions[row] > last).OrderBy(row => positions[row])];
        string?[] wanted = [.. Enumerable.Range(start, steps).Select(times.At)];
        string forecast = wanted[0] is null
            ? $"after {times.At(start - 1)}"
            : steps == 1 ? wanted[0]! : $"{wanted[0]} to {wanted[^1]}";
        if (later is [])
        {
            // Steps may be numbered afresh, but years and dates may not.
            string cause = $"{given.Source}: its times ({stated}) are not those of the forecast ({forecast})";
            warnings.Add(areAlike && (stated.Grid.Scale.IsCalendar || TimeColumn.IsYear(Math.Floor(stated.Grid.First)))
                ? throw new InputException($"{cause}. Give rows for those times.")
                : $"{cause}, so its rows are taken in order.");
            return [.. Enumerable.Range(0, stated.Count)];
        }

        var rowOf = Enumerable.Range(0, stated.Count).Where(row => double.IsFinite(positions[row]))
            .ToLookup(row => positions[row]);
        int RowAt(int place) => rowOf[PositionOf(times.At(place))].FirstOrDefault(-1);
        bool repeats = later.DistinctBy(row => positions[row]).Count() < later.Length;
        int lacking = Enumerable.Range(start, steps).FirstOrDefault(place => RowAt(place) < 0, -1);
        if (wanted[0] is null || repeats || (lacking >= 0 && later.Length >= steps))
        {
            // A holiday, say, is no step of a series of working days.
            if (wanted[0] is not null)
            {
                warnings.Add($"{given.Source}: its times ({stated}) do not match those of the forecast ({forecast}) one to one, "
                    + $"so its rows from {stated.At(later[0])} on are taken in order.");
            }

            return later;
        }

        for (int place = 0; place < rows.Length; place++)
        {
            int row = RowAt(place);
            rows[place] = row >= 0 && (place >= start || MayFill(past, given, axis, place, row)) ? row : -1;
        }

        return null;
    }

    // A lagged covariate may lack its last fitted time, which only the forecast needs.
    private bool MayFill(DataArray past, DataArray given, int axis, int place, int row)
    {
        double[] fitted = SliceOf(past, axis, place), offered = SliceOf(given, axis, row);
        bool differs = fitted.Zip(offered).Any(pair =>
            !double.IsNaN(pair.Second) && !(Math.Abs(pair.First - pair.Second) <= 1e-6 * Math.Abs(pair.First)));
        if (differs && !(fitted.All(double.IsNaN) && IsUnused(past, axis, place, place + 1)))
        {
            warnings.Add($"{given.Source}: '{past.Name}' has other values than were fitted, at times that the fit used. "
                + "The forecast keeps the fitted ones. To use the new ones, fit again.");
            return false;
        }

        return differs;
    }
}
