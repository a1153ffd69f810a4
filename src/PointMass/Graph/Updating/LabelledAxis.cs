using PointMass.Data;

namespace PointMass.Graph;

/// <summary>The labels that the new data have for an axis of one array, or for the levels of a factor.</summary>
/// <param name="Array">The array.</param>
/// <param name="Axis">The axis, or <see cref="LinkedAxis.Values"/> for the levels.</param>
/// <param name="Fitted">The fitted labels, which are distinct.</param>
/// <param name="Stated">The new ones.</param>
internal sealed record LabelUse(Addition Array, int Axis, AxisLabels Fitted, AxisLabels Stated)
{
    public bool IsLevels => Axis == LinkedAxis.Values;

    public string PlaceOf(int row) => FittedTimes.PlaceOfRow(Stated, row, Array.New.Source);

    public void Set(Placement placement)
    {
        if (IsLevels)
        {
            Array.Levels = placement;
        }
        else
        {
            Array.Placements[Axis] = placement;
        }
    }
}

/// <summary>
/// Merges an axis by its times or names, once for all the arrays that shared it in the fit. The observations say which places it
/// gains, so a table of covariates may cover more.
/// </summary>
internal sealed class LabelledAxis(List<LabelUse> uses, Action<string> warn)
{
    private readonly AxisLabels fitted = uses[0].Fitted;

    private IEnumerable<LabelUse> Leaders => uses.Where(use => use.IsLevels || use.Array.Rank == uses.Max(any => any.Array.Rank));

    /// <summary>Gives every use its placement, and returns the merged labels.</summary>
    /// <exception cref="InputException">A label comes twice, or a time cannot be placed.</exception>
    public AxisLabels Merge() => fitted.Grid is null ? ByName() : ByTime(new FittedTimes(fitted));

    private static void RequireDistinct<T>(LabelUse use, T[] keys)
    {
        HashSet<T> seen = [];
        if (Array.FindIndex(keys, key => !seen.Add(key)) is >= 0 and int row)
        {
            throw new InputException($"{use.PlaceOf(row)}: {Quotation.Of(use.Stated.At(row))} comes twice, but the fit has one "
                + $"'{use.Array.Old.Name}' for each {(use.Fitted.IsTime ? "time" : "label")}. Keep one of the rows.");
        }
    }

    private AxisLabels ByName()
    {
        Dictionary<string, int> places = LabelKey.Index(fitted.Keys)!;
        List<string> texts = [.. Enumerable.Range(0, fitted.Count).Select(place => fitted.At(place)!)];
        foreach (LabelUse use in Leaders)
        {
            RequireDistinct(use, use.Stated.Keys);
            int before = texts.Count;
            texts.AddRange(Enumerable.Range(0, use.Stated.Count).Where(row => places.TryAdd(use.Stated.Keys[row], places.Count))
                .Select(row => use.Stated.At(row)!).ToList());
            if (texts.Count > before && use.Axis != use.Array.Axis)
            {
                warn($"{use.Array.New.Source}: the fitted data have no {(fitted.Name == "" ? "label" : fitted.Name)} "
                    + $"{string.Join(", ", texts.Skip(before).Take(5).Select(text => Quotation.Of(text)))}, so it is added.");
            }
        }

        AxisLabels merged = texts.Count == fitted.Count ? fitted : AxisLabels.Of(fitted.Name, texts);
        foreach (LabelUse use in uses)
        {
            RequireDistinct(use, use.Stated.Keys);
            int[] ofNew = Array.ConvertAll(use.Stated.Keys, key => places.GetValueOrDefault(key, -1));
            use.Set(new(merged.Count, [.. Enumerable.Range(0, fitted.Count)], ofNew, merged));
        }

        return merged;
    }

    private AxisLabels ByTime(FittedTimes times)
    {
        var stated = uses.ToDictionary(use => use, use => times.Read(use.Stated, use.Array.New.Source));
        var added = new SortedDictionary<double, (string? Text, LabelUse Use, int Row)>();
        foreach (LabelUse use in Leaders)
        {
            foreach ((int row, double time) in stated[use].Index().Where(one => times.PlaceOf(one.Item) < 0))
            {
                if (IsWanted(use, row, time, times))
                {
                    added.TryAdd(time, (times.TextOf(time, use.Stated, row), use, row));
                }
            }
        }

        List<(double Time, string? Text)> all =
        [
            .. times.Positions.Select((time, place) => (time, fitted.At(place))),
            .. added.Select(one => (one.Key, one.Value.Text)),
            .. Skipped(times, added),
        ];
        all.Sort((a, b) => a.Time.CompareTo(b.Time));
        AxisLabels merged = added.Count == 0 ? fitted : new(fitted.Name, all.Count, place => all[place].Text)
        {
            IsTime = true,
            Grid = times.GridTo(all[^1].Time, added.Last().Value.Use.Stated),
        };
        var places = all.Index().ToDictionary(one => one.Item.Time, one => one.Index);
        int[] ofOld = Array.ConvertAll(times.Positions, time => places[time]);
        foreach (LabelUse use in uses)
        {
            RequireDistinct(use, stated[use]);
            int[] ofNew = Array.ConvertAll(
                stated[use], time => times.PlaceOf(time) is >= 0 and int old ? ofOld[old] : places.GetValueOrDefault(time, -1));
            use.Set(new(merged.Count, ofOld, ofNew, merged));
        }

        return merged;
    }

    // A place before the first, or within even steps, would shift the series against all else that the model takes by time.
    private bool IsWanted(LabelUse use, int row, double time, FittedTimes times)
    {
        bool isEarly = time < times.Positions[0], isBetween = !isEarly && time < times.Positions[^1];
        if (!isEarly && !(isBetween && (times.IsEven || uses.Exists(any => any.IsLevels))))
        {
            return true;
        }

        return !use.IsLevels && !use.Array.IsObserved ? false : throw new InputException(
            $"{use.PlaceOf(row)}: {use.Stated.At(row)} lies {(isEarly ? "before" : "between")} the fitted times ({fitted}). "
            + "An update adds later times and revises fitted ones. Mend that time, or make a new fit of all the data.");
    }

    /// <summary>The steps that no row has. A series that had every step keeps a place for each.</summary>
    private List<(double, string?)> Skipped(
        FittedTimes times, SortedDictionary<double, (string? Text, LabelUse Use, int Row)> added)
    {
        int[] steps = [.. added.Keys.Select(times.StepsTo)];
        if (steps is [] || !times.IsEven || !uses.Exists(use => use.IsLevels || use.Array.IsOverTime))
        {
            return [];
        }

        var (off, gap) =
            (Array.IndexOf(steps, 0), Enumerable.Range(0, steps.Length).FirstOrDefault(at => steps[at] > at + 1, -1));
        if (off < 0 && gap < 0)
        {
            return [];
        }

        var (text, use, row) = added.ElementAt(off >= 0 ? off : gap).Value;
        if (off >= 0)
        {
            warn($"{use.PlaceOf(row)}: {text} is not a whole number of steps after the fitted times ({fitted}). The new times "
                + "are taken as the next steps, in order.");
            return [];
        }

        int count = steps[^1] - steps.Length;
        string skip =
            $"{use.PlaceOf(row)}: the times skip {fitted.Grid!.Beyond(gap + 1)}{(count > 1 ? $" and {count - 1} more" : "")}";
        warn(count <= fitted.Count
            ? $"{skip}, before {text}. The values there are taken as missing."
            : throw new InputException($"{skip}, which is more than were fitted. If that is meant, give rows of NA for them."));
        return [.. Enumerable.Range(1, steps[^1]).Except(steps).Select(step => (times.After(step), fitted.Grid.Beyond(step)))];
    }
}
