using PointMass.Data;

namespace PointMass.Graph;

/// <summary>
/// Places new rows that no time or name tells apart by itself: by a time and the subscripts beside it, such as the site, or else
/// by the values that they share with the fitted rows.
/// </summary>
/// <param name="arrays">Those with the same numbers of fitted and of new rows, the observations first.</param>
/// <param name="fitted">The labels of the fitted rows, if any.</param>
/// <param name="stated">Those of the new rows, if any.</param>
/// <param name="warn">Is told what was in doubt.</param>
internal sealed class RowMatcher(List<Addition> arrays, AxisLabels? fitted, AxisLabels? stated, Action<string> warn)
{
    private const string Advice = "Give the whole data, or times for the rows of both.";

    // Rows are taken for repeats at these odds against chance. One row counts for at most the second, so it never suffices.
    private const double ClearOdds = 1000, MostOddsOfRow = 100, OddsOfRevision = 0.1;

    private readonly Addition lead = arrays[0];
    private readonly int old = arrays[0].Rows.Old, added = arrays[0].Rows.New;
    private readonly FittedTimes? times = fitted?.Grid is null ? null : new(fitted);

    private string Name => $"'{lead.Old.Name}'";

    /// <param name="isSubscript">Whether the model subscripts with an array, which may then help to name a row.</param>
    /// <exception cref="InputException">It is not clear where the rows belong.</exception>
    public Placement Place(Func<string, bool> isSubscript)
    {
        double[]? later = stated is null ? null : times?.Read(stated, lead.New.Source);
        Placement placed = ByKeys(later, isSubscript) ?? Placement.From(Start(later), old, added);
        if (times is { Falls: true } && lead.IsOverTime && placed.Extent > old && !placed.IsWhole)
        {
            throw lead.Refuse($"the fitted times ({fitted}) run backwards, so new rows cannot follow them. Give the whole data.");
        }

        return placed with { Labels = LabelsOf(placed, later) };
    }

    private static string[] RowsOf(DataArray array, int axis, double[] values) => [.. Enumerable.Range(0, array.Dimensions[axis])
        .Select(row => string.Join(' ', (array with { Values = values }).Take(axis, [row], null).Values))];

    private Placement? ByKeys(double[]? later, Func<string, bool> isSubscript)
    {
        if (fitted is null || stated is null || (fitted.IsTime && later is null))
        {
            return null;
        }

        string[] ours = later is null ? fitted.Keys : [.. times!.Positions.Select(CellText.Format)];
        string[] theirs = later is null ? stated.Keys : [.. later.Select(CellText.Format)];
        var parts = new Queue<Addition>(arrays.Where(array => array.Old.Dimensions.Length == 1 && !array.IsObserved
            && (array.Levels is not null || isSubscript(array.Old.Name))).OrderBy(array => array.Old.Values.Distinct().Count()));
        while ((LabelKey.Index(ours) is null || LabelKey.Index(theirs) is null) && parts.TryDequeue(out Addition? part))
        {
            ours = [.. ours.Zip(part.Old.Values, (key, value) => $"{key}\n{value}")];
            theirs = [.. theirs.Zip(part.NewValues(), (key, value) => $"{key}\n{value}")];
        }

        if (LabelKey.Index(ours) is not { } places || LabelKey.Index(theirs) is not { } rows)
        {
            return null;
        }

        // A whole file keeps its own order, to which any row numbers in it refer.
        if (Array.TrueForAll(ours, rows.ContainsKey))
        {
            return new(added, Array.ConvertAll(ours, key => rows[key]), [.. Enumerable.Range(0, added)]);
        }

        int[] ofNew = Array.ConvertAll(theirs, key => places.TryAdd(key, places.Count) ? places.Count - 1 : places[key]);
        return new(places.Count, [.. Enumerable.Range(0, old)], ofNew);
    }

    /// <summary>The fitted place at which the new rows begin.</summary>
    private int Start(double[]? later)
    {
        if (later is not null && later.Min() > times!.Positions.Max())
        {
            return old;
        }

        if (added == old && !arrays.Exists(array => array.IsOverTime))
        {
            return 0;
        }

        if (!arrays.Exists(array => array.IsObserved || array.IsStepped) && added < old)
        {
            throw lead.Refuse(
                $"{Name} has {added} rows and the fit has {old}. No loop of the model takes it row by row, so it is "
                + "not clear what they replace or follow. Give all of it, or leave it out.");
        }

        if (added >= old)
        {
            return MostlyAgree() ? 0 : throw lead.Refuse($"{Name} has {added} rows and the fit has {old}, but most of the first "
                + $"{old} differ, so it is not clear whether they follow the fitted rows or replace them. To add them, give "
                + "the fitted rows before them. To replace them, make a new fit.");
        }

        string[] ours = RowsOf(lead.Old, lead.Axis, lead.Old.Values), theirs = RowsOf(lead.New, lead.Axis, lead.NewValues());
        if (Overlap(ours, theirs) is { } start)
        {
            warn($"{lead.New.Source}: its rows are placed by their values. The first is taken as row {start + 1} of {Name}.");
            return start;
        }

        if (later is not null)
        {
            throw lead.Refuse(
                $"its times ({stated}) reach back into the fitted ones ({fitted}), where several rows share a time, "
                + "so it is not clear which rows are new and which are revised. Give the whole data.");
        }

        if (Array.TrueForAll(lead.Old.Take(lead.Axis, [old - 1], null).Values, double.IsNaN) && lead.IsOverTime)
        {
            throw lead.Refuse(
                $"the fitted {Name} ends in missing values, so it is not clear whether these rows fill or follow them. {Advice}");
        }

        if (theirs[0] == ours[^1] && Array.IndexOf(ours, ours[^1]) == old - 1)
        {
            warn($"{lead.New.Source}: the first row of {Name} equals the last fitted one. With no times, it is taken as new.");
        }

        return old;
    }

    private bool MostlyAgree()
    {
        DataArray given = lead.New with { Values = lead.NewValues() };
        foreach ((int axis, int extent) in lead.Old.Dimensions.Index())
        {
            given = given.Take(axis, [.. Enumerable.Range(0, extent).Select(at => at < given.Dimensions[axis] ? at : -1)], null);
        }

        var known = lead.Old.Values.Zip(given.Values).Where(pair => !double.IsNaN(pair.First)).ToList();
        return 2 * known.Count(pair => Addition.AreSame(pair.First, pair.Second)) > known.Count;
    }

    /// <summary>The start from which the new rows repeat the first or the last fitted ones too well for chance, if any.</summary>
    private int? Overlap(string[] ours, string[] theirs)
    {
        var counts = ours.CountBy(row => row).ToDictionary();
        double LogOdds(int start)
        {
            // A row that repeats the one before it, as in a run of zeros, is no further evidence.
            double total = 0;
            for (int row = 0; row < Math.Min(added, old - start) && total > -Math.Log(ClearOdds); row++)
            {
                total += Math.Log(ours[start + row] != theirs[row] ? OddsOfRevision
                    : row > 0 && theirs[row] == theirs[row - 1] ? 1
                    : Math.Min(MostOddsOfRow, (double)old / counts[theirs[row]]));
            }

            return total;
        }

        int best = Enumerable.Range(old - added, added).Append(0).MaxBy(LogOdds);
        return LogOdds(best) > Math.Log(ClearOdds) ? best : null;
    }

    private AxisLabels? LabelsOf(Placement placed, double[]? later)
    {
        if (fitted is null || (placed.Extent == old && !placed.MovesOld))
        {
            return fitted ?? (placed.IsWhole ? stated : null);
        }

        string?[] texts = [.. Enumerable.Range(0, placed.Extent).Select(fitted.At)];
        for (int row = 0; row < stated?.Count; row++)
        {
            texts[placed.OfNew[row]] = later is null ? stated.At(row) : times!.TextOf(later[row], stated, row);
        }

        // Rows that came with no times have those that follow the fitted ones, if that is known.
        TimeGrid? grid = later is not null ? times!.GridTo(later.Max(), stated!)
            : fitted.Grid is { } known ? known with { Last = known.Last + ((placed.Extent - old) * known.Pace) }
            : null;
        return texts.Contains(null) ? null
            : new AxisLabels(fitted.Name, texts.Length, place => texts[place]) { IsTime = fitted.IsTime, Grid = grid };
    }
}
