namespace PointMass.Data;

/// <summary>An axis that others are matched to.</summary>
/// <param name="Labels">Its labels.</param>
/// <param name="Source">The file that gave them.</param>
internal sealed record LeadAxis(AxisLabels Labels, string Source)
{
    public static LeadAxis Of(AxisLabels labels, DataArray array) => new(labels, labels.Rows?.Table.Source ?? array.Source);
}

/// <summary>
/// Makes an array follow another along an axis that they share. Names have no order of their own, so they are matched without
/// being asked. Times do, and a model may allow for an offset between them, so they are moved only by <c>--join</c>.
/// </summary>
internal sealed class AxisMatcher
{
    private readonly HashSet<string> joined = [];
    private readonly List<string> warnings = [];

    /// <summary>The arguments of <c>--join</c>, such as <c>year</c> or <c>site,year</c>.</summary>
    public IReadOnlyList<string> Joins { get; init; } = [];

    /// <summary>Whether arrays meet by position alone, as they did in runs of formats 1 and 2.</summary>
    public bool IsOff { get; init; }

    public IEnumerable<string> Warnings => warnings.Distinct();

    public static string[] ColumnsOf(string join) => join.Split([',', '+'], StringSplitOptions.TrimEntries);

    public void Warn(string warning) => warnings.Add(warning);

    /// <exception cref="InputException">A join found no two tables to align.</exception>
    public void RequireJoinsUsed()
    {
        if (Joins.FirstOrDefault(join => !joined.Contains(join)) is { } idle)
        {
            throw new InputException($"--join {Quotation.Of(idle)}: no two of the tables that the model uses have "
                + $"{(ColumnsOf(idle).Length > 1 ? "these columns" : "this column")}, so there is nothing to align.");
        }
    }

    /// <summary>The array in the places of the lead, or null if no <c>--join</c> concerns the two.</summary>
    /// <param name="lead">The axis to follow.</param>
    /// <param name="array">The array.</param>
    /// <param name="axis">Its axis, which has labels.</param>
    /// <param name="meet">Whether the model is seen to take the two place by place. If not, rows are never repeated.</param>
    /// <exception cref="InputException">A key of the array comes twice, or none is the lead's.</exception>
    public DataArray? Join(LeadAxis lead, DataArray array, int axis, bool meet)
    {
        var own = LeadAxis.Of(array.LabelsOf(axis)!, array);
        foreach (string join in Joins)
        {
            if (AxisKey.Named(lead.Labels, ColumnsOf(join)) is not { } ours
                || AxisKey.Named(own.Labels, ColumnsOf(join)) is not { } theirs
                || (!meet && !(ours.IsUnique && theirs.IsUnique)))
            {
                continue;
            }

            joined.Add(join);
            if (ours.Keys.SequenceEqual(theirs.Keys))
            {
                return array;
            }

            if (!theirs.IsUnique)
            {
                HashSet<string> seen = [];
                int again = Array.FindIndex(theirs.Keys, key => !seen.Add(key));
                throw new InputException($"{own.Labels.Rows?.Table.Columns[0].PlaceOf(again) ?? own.Source}: {join} "
                    + $"{Quotation.Of(theirs.TextAt(again))} comes twice, so --join cannot tell which is meant. "
                    + "Name the other columns that tell the rows apart too, as in --join site,year.");
            }

            return ours.Keys.Intersect(theirs.Keys).Any()
                ? Follow(lead, ours, own, theirs, array, axis)
                : throw new InputException($"--join {Quotation.Of(join)}: {lead.Source} ({Range(ours)}) and {own.Source} "
                    + $"({Range(theirs)}) have none in common.");
        }

        return null;
    }

    /// <summary>
    /// The array in the order of the lead's names, or as it is; null if the two have no kind of label in common.
    /// </summary>
    /// <param name="lead">The axis to follow.</param>
    /// <param name="array">The array.</param>
    /// <param name="axis">Its axis, which has labels.</param>
    /// <param name="shifts">How many places further along this axis the model looks than along the lead.</param>
    public DataArray? Match(LeadAxis lead, DataArray array, int axis, IEnumerable<int> shifts)
    {
        var own = LeadAxis.Of(array.LabelsOf(axis)!, array);
        var shared = AxisKey.Shared(lead.Labels, own.Labels);
        if (shared is [] || (lead.Labels.IsChosen && own.Labels.IsChosen))
        {
            return null;
        }

        // One column that names every row settles it. Failing that, all the columns together must.
        var single = shared.FindAll(pair => pair.Lead.IsUnique && pair.Other.IsUnique);
        var telling = single.FindAll(pair => pair.Lead.IsTime || pair.Lead.Keys.Intersect(pair.Other.Keys).Any());
        var (ours, theirs) = telling is [var best, ..] ? best
            : single is [var only, ..] ? only
            : (new([.. shared.Select(pair => pair.Lead.Parts[0])]), new([.. shared.Select(pair => pair.Other.Parts[0])]));
        if (shifts.Append(0).Any(shift => Agree(ours, theirs, shift)) || (ours.IsTime && (IsCount(ours) != IsCount(theirs))))
        {
            return array;
        }

        bool isContradicted = single.Exists(pair => Agree(pair.Lead, pair.Other, 0));
        if (!ours.IsTime && !own.Labels.IsChosen && !isContradicted && ours.IsUnique && theirs.IsUnique)
        {
            int unmatched = ours.Keys.Except(theirs.Keys).Count();
            if (unmatched == 0)
            {
                return Follow(lead, ours, own, theirs, array, axis);
            }

            if (ours.Keys.Length == theirs.Keys.Length && unmatched < ours.Keys.Length && !CellText.IsNumber(ours.Keys[0]))
            {
                return PairTheRest(lead, ours, own, theirs, array, axis);
            }
        }

        // Headings such as y1, y2 and x1, x2 only number the columns.
        if (ours.IsTime || ours.Parts[0].Name != "" || ours.Keys.Intersect(theirs.Keys).Any())
        {
            Warn(Mismatch(lead, ours, own, theirs));
        }

        return array;
    }

    /// <summary>Warns if two axes, which the model is not seen to take together, have the same names in another order.</summary>
    public void Compare(LeadAxis lead, LeadAxis other)
    {
        foreach (var (ours, theirs) in AxisKey.Shared(lead.Labels, other.Labels).Take(1))
        {
            if (!ours.IsTime && !other.Labels.IsChosen && ours.Keys.Length == theirs.Keys.Length && ours.IsUnique
                && !Agree(ours, theirs, 0) && !ours.Keys.Except(theirs.Keys).Any())
            {
                Warn($"{other.Source}: its labels ({Range(theirs)}) are those of {lead.Source} "
                    + $"({Range(ours)}) in another order, and each is left as it is. "
                    + $"If the model takes them place by place, {Remedy(ours, theirs)}.");
            }
        }
    }

    // A month agrees with a day in it.
    private static bool Agree(AxisKey ours, AxisKey theirs, int shift)
    {
        int from = Math.Max(0, -shift), to = Math.Min(ours.Keys.Length, theirs.Keys.Length - shift);
        return from < to && Enumerable.Range(from, to - from).All(place => ours.Keys[place] == theirs.Keys[place + shift]
            || (ours.IsTime && (Contains(ours.TextAt(place), theirs.TextAt(place + shift))
                || Contains(theirs.TextAt(place + shift), ours.TextAt(place)))));

        static bool Contains(string period, string time) => time.StartsWith(period + "-", StringComparison.Ordinal);
    }

    // Steps that are only numbered say nothing against a calendar.
    private static bool IsCount(AxisKey times) =>
        times.Parts[0].Grid is not { } grid || (!grid.Scale.IsCalendar && !TimeColumn.IsYear(Math.Floor(grid.Last)));

    private static string Range(AxisKey key) =>
        key.IsTime ? key.Parts[0].ToString() : List(key, [.. Enumerable.Range(0, key.Keys.Length)]);

    private static string List(AxisKey key, int[] places) =>
        string.Join(", ", places.Take(4).Select(place => Quotation.Of(key.TextAt(place))))
        + (places.Length > 4 ? $" and {places.Length - 4} more" : "");

    private static string Remedy(AxisKey ours, AxisKey theirs) =>
        ours.IsTime || (ours.Columns != "" && ours.Columns.Equals(theirs.Columns, StringComparison.OrdinalIgnoreCase))
            ? $"add --join {(ours.Columns.Contains(' ') ? $"\"{ours.Columns}\"" : ours.Columns)} to align them"
            : "give both the same labels, in the same order";

    private static string Mismatch(LeadAxis lead, AxisKey ours, LeadAxis own, AxisKey theirs)
    {
        int place = Enumerable.Range(0, Math.Min(ours.Keys.Length, theirs.Keys.Length))
            .First(at => ours.Keys[at] != theirs.Keys[at]);
        return $"{own.Source}: its {(ours.IsTime ? "times" : "labels")} ({Range(theirs)}) are not those of {lead.Source} "
            + $"({Range(ours)}), but the model takes the two place by place, so that "
            + $"{Quotation.Of(theirs.TextAt(place))} goes with {Quotation.Of(ours.TextAt(place))}. "
            + $"Unless that is meant, {Remedy(ours, theirs)}.";
    }

    // A name that is misspelt must not undo the matching of the others.
    private DataArray PairTheRest(LeadAxis lead, AxisKey ours, LeadAxis own, AxisKey theirs, DataArray array, int axis)
    {
        int[] places = PlacesOf(ours, theirs);
        int[] spare = [.. Enumerable.Range(0, places.Length).Except(places)];
        int[] absent = [.. Enumerable.Range(0, places.Length).Where(place => places[place] < 0)];
        foreach (var (place, row) in absent.Zip(spare))
        {
            places[place] = row;
        }

        Warn($"{own.Source}: it is matched to {lead.Source} by name, but has {List(theirs, spare)} where that has "
            + $"{List(ours, absent)}. These are taken for the same, in that order. If they are, spell them alike.");
        return Place(lead, own, theirs, array.Take(axis, places, lead.Labels));
    }

    private static int[] PlacesOf(AxisKey ours, AxisKey theirs)
    {
        Dictionary<string, int> index = LabelKey.Index(theirs.Keys)!;
        return Array.ConvertAll(ours.Keys, key => index.GetValueOrDefault(key, -1));
    }

    private static DataArray Place(LeadAxis lead, LeadAxis own, AxisKey key, DataArray placed)
    {
        own.Labels.Rows?.PlaceByLabel($"by {(key.Columns == "" ? "its labels" : Quotation.Of(key.Columns))} to {lead.Source}");
        return placed;
    }

    private DataArray Follow(LeadAxis lead, AxisKey ours, LeadAxis own, AxisKey theirs, DataArray array, int axis)
    {
        int[] places = PlacesOf(ours, theirs);
        int[] spare = [.. Enumerable.Range(0, theirs.Keys.Length).Except(places)];
        int[] absent =
            [.. Enumerable.Range(0, places.Length).Where(place => places[place] < 0).DistinctBy(place => ours.Keys[place])];
        if (spare.Length > 0)
        {
            Warn($"{own.Source}: left out {List(theirs, spare)}, which {lead.Source} does not have.");
        }

        if (absent.Length > 0)
        {
            Warn($"{own.Source}: there is nothing for {List(ours, absent)} of {lead.Source}, so those values are missing.");
        }

        return Place(lead, own, theirs, array.Take(axis, places, lead.Labels));
    }
}
