using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>The data of a fit with new rows added and revised values replaced.</summary>
internal sealed class MergedData
{
    private readonly BoundData past;
    private readonly NodeGraph fitted;
    private readonly DataCatalog catalog;
    private readonly DataBinding given;
    private readonly TimeAxes time;
    private readonly List<Addition> additions = [];
    private readonly List<string> warnings = [], revisions = [], constants = [];

    /// <param name="model">The model.</param>
    /// <param name="past">The data of the fit.</param>
    /// <param name="fitted">What those two unrolled to.</param>
    /// <param name="catalog">The new data, with the fit's assignments made again.</param>
    /// <exception cref="InputException">The new data lack an array, or it is not clear where their values belong.</exception>
    public MergedData(ModelSyntax model, BoundData past, NodeGraph fitted, DataCatalog catalog)
    {
        (this.past, this.fitted, this.catalog) = (past, fitted, catalog);
        (given, time) = (new DataBinding(model, catalog) { Past = past }, new TimeAxes(model, fitted, past, along: null));
        (ModelNames names, ModelNames dataBlock) = (new(model.Model), new(model.Data));
        HashSet<string> stepped = [.. SubscriptUse.In(model, fitted).Select(use => use.Name)];
        foreach (DataArray old in past.Arrays.Where(array => !IsConstant(array)))
        {
            // What only the data block reads may be the observations on another scale.
            int rank = fitted.Find(old.Name) is not { } variable ? (dataBlock.Parents.Contains(old.Name) ? 1 : 0)
                : !DataVariables.IsObserved(fitted, variable) ? 0
                : names.IsRandomLeaf(old.Name) ? 2
                : 1;
            if (Find(old) is { } found)
            {
                additions.Add(new(old, found, time.AxisOf(old.Name)) { Rank = rank, IsStepped = stepped.Contains(old.Name) });
            }
        }

        additions = [.. additions.OrderByDescending(array => (array.Rank, array.IsOverTime))];
        var placer = new AxisPlacer(past, catalog, given.Links, time, warnings.Add);
        placer.Place(additions);
        var merged = additions.ToDictionary(array => array.Old.Name, Merge);
        var counts = new AxisCounts(model, fitted, given.Links);
        DataArray[] arrays = [.. past.Arrays.Select(old => merged.GetValueOrDefault(old.Name)
            ?? (IsConstant(old) ? Constant(old, counts) : Absent(old, placer, stepped.Contains(old.Name))))];
        Data = new BoundData(arrays)
        {
            Assignments = past.Assignments,
            SpareAxes = Steps == 0
                ? past.SpareAxes
                : [.. past.SpareAxes.Where(axis => !axis.IsTime), .. Times is null ? [] : new[] { Times }],
        };
    }

    /// <summary>All the data, without the labels of the model's variables.</summary>
    public BoundData Data { get; }

    public IEnumerable<string> Warnings =>
        warnings.Concat(catalog.Accounts.SelectMany(account => account.Warnings(new(_ => false, _ => false)))).Distinct();

    /// <summary>How many values are new.</summary>
    public int Added => additions.Sum(array => array.Added);

    /// <summary>How many fitted values have changed.</summary>
    public int Revised => additions.Sum(array => array.Revised.Count) + constants.Count;

    public bool IsChanged => Added + Revised + Steps > 0;

    /// <summary>The largest share of any one array that is new or revised. It is 1 if fitted places have moved.</summary>
    public double ChangedShare => constants.Count > 0 ? 1 : additions.Select(array =>
        array.Placements.Any(placed => placed!.MovesOld) ? 1 : Math.Max(
            1 - ((double)array.Rows.Old / array.Placements[array.Axis]!.Extent),
            (array.Added + array.Revised.Count) / (array.Added + Math.Max(1.0, array.Old.Values.Count(double.IsFinite)))))
        .DefaultIfEmpty().Max();

    /// <summary>A sentence on what has changed.</summary>
    public string Description =>
        $"Added {Count(Added, "value")}" + (Steps == 0 ? "" : $" and {Count(Steps, "time")}")
        + (Steps > 0 && Times is { } times ? $", up to {times.At(times.Count - 1)}" : "")
        + $". Revised {Count(Revised, "value")}"
        + (Revised == 0
            ? "."
            : $": {string.Join(", ", constants.Concat(revisions).Take(5))}{(Revised > 5 ? " and others" : "")}.");

    private Placement? TimePlacement =>
        additions.Where(array => array.IsOverTime && array.Rows.Old <= time.End).Select(array => array.Placements[array.Axis]!)
            .MaxBy(placed => (placed.Extent - placed.OfOld.Length, placed.Labels is not null));

    private int Steps => TimePlacement is { } placed ? placed.Extent - placed.OfOld.Length : 0;

    private AxisLabels? Times => TimePlacement?.Labels is { IsTime: true } times ? times : null;

    private string Source => additions.FirstOrDefault()?.New.Source ?? "The new data";

    /// <summary>Refuses new observations that the model would pass over, as it does if a loop ends at a number.</summary>
    /// <param name="graph">What the merged data unrolled to.</param>
    /// <exception cref="InputException">There are some.</exception>
    public void RequireUsed(NodeGraph graph)
    {
        static int Idle(NodeGraph graph, string name) =>
            graph.Find(name)?.Nodes.Count(node => graph.Nodes[node] is { Kind: NodeKind.Fixed, Origin: null }) ?? 0;
        Addition? unused = additions.Find(array => array.IsObserved && array.Added > 0
            && Idle(graph, array.Old.Name) - Idle(fitted, array.Old.Name) >= array.Added);
        unused ??= Steps > 0 && graph.Order.Length == fitted.Order.Length
            ? additions.Find(array => array.IsOverTime && array.Added > 0)
            : null;
        if (unused is not null)
        {
            throw unused.Refuse(
                $"the model's loops do not reach the new values of '{unused.Old.Name}'. If they end at a constant, "
                + "give its new value, as in --set T=103. If they end at a number, change the model and make a new fit.");
        }
    }

    private static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private bool IsConstant(DataArray array) =>
        array.Dimensions is [] || (array.Values.Length == 1 && time.AxisOf(array.Name) < 0);

    // BUGS tells T from t, so a name in another case does not serve for a constant, or if the fit has it too.
    private DataArray? Find(DataArray old) => catalog.OffersOf(old.Name) is [var offer, ..]
        && (offer.Name == old.Name || (past.Find(offer.Name) is null && !(IsConstant(old) && offer.Column is not null)))
        && given.Find(old.Name) is { Values: not [] } found
            ? found
            : null;

    private DataArray Merge(Addition array)
    {
        DataArray merged = array.Merge();
        Placement rows = array.Placements[array.Axis]!;
        bool isDated = rows.Labels?.Grid is not null && new FittedTimes(rows.Labels).AreDated;
        if (!isDated && array.IsOverTime && array.IsObserved && array.Rows.New < array.Rows.Old && rows.OfNew is [0, ..]
            && 2 * array.Revised.Count > array.Repeated)
        {
            throw array.Refuse($"its steps start at {rows.Labels?.At(0) ?? "1"}, as the fitted ones do, but most values of "
                + $"'{merged.Name}' differ. If they are new, number them on from the fitted steps. "
                + "Otherwise give the whole data.");
        }

        revisions.AddRange(array.Revised.Take(5).Select(subscripts => $"{merged.Name}[{string.Join(',', subscripts)}]"));

        // A covariate that only repeats the times has those of any step that was skipped.
        return rows.Extent > array.Rows.Old && Array.Exists(merged.Values, double.IsNaN)
            && TimesIn(array.Old, rows.Labels) is { } own
            ? own
            : merged;
    }

    private static DataArray? TimesIn(DataArray old, AxisLabels? times) =>
        times is not null && FutureValues.TimesThemselves(old, times, times.Count) is { } own
            ? own with { LabelsOf = axis => axis == 0 ? times : null }
            : null;

    private DataArray Constant(DataArray old, AxisCounts counts)
    {
        DataArray? found = Find(old);
        double[] stated = [.. found?.Values.Where(value => !double.IsNaN(value)).Distinct() ?? []];
        if (stated.Length > 1)
        {
            throw new InputException($"{found!.Source}: '{old.Name}' was fitted as one number, and has {found.Values.Length}.");
        }

        double? count = counts.Of(old.Name, old.Values[0], stated is [var only] ? only : null, additions);
        double value = count ?? stated.FirstOrDefault(old.Values[0]);

        // A count that grows with the new rows revises nothing.
        bool isCount = count is not null || (Added > 0 && value > old.Values[0] && counts.IsEnd(old.Name));
        constants.AddRange(isCount || Addition.AreSame(old.Values[0], value) ? [] : [old.Name]);
        return old with { Values = [value] };
    }

    /// <summary>An array that the new data lack. A misspelt heading must not leave the new times unobserved.</summary>
    private DataArray Absent(DataArray old, AxisPlacer placer, bool isStepped)
    {
        int along = time.AxisOf(old.Name);
        bool lacksTimes = Steps > 0 && along >= 0 && along < old.Dimensions.Length && old.Dimensions[along] <= time.End
            && old.Dimensions[along] >= time.End - 1;
        bool lacksRows = isStepped && old.Dimensions.Index()
            .Any(axis => placer.MergedOf(old.WholeLabelsOf(axis.Index))?.Count > axis.Item);
        return !lacksTimes && !lacksRows ? old
            : TimesIn(old, Times) ?? throw new InputException(
                $"{Source}: the new data have no '{old.Name}', which the model needs for the new rows. They have "
                + $"{string.Join(", ", catalog.Names.Take(12))}. "
                + "Add it, with NA where it was not observed, or give it with --set.");
    }
}
