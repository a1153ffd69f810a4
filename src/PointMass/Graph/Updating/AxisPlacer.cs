using PointMass.Data;

namespace PointMass.Graph;

/// <summary>
/// Decides for each axis of each new array whether it meets the fitted one by its labels, by its rows or in place.
/// </summary>
/// <param name="past">The fitted data.</param>
/// <param name="catalog">The new data.</param>
/// <param name="links">The model's axes.</param>
/// <param name="time">The fit's time axes.</param>
/// <param name="warn">Is told what was in doubt.</param>
internal sealed class AxisPlacer(BoundData past, DataCatalog catalog, AxisLinks links, TimeAxes time, Action<string> warn)
{
    private readonly Dictionary<string, AxisLabels> merged = [];

    /// <summary>What became of some fitted labels; null unless they were merged with new ones.</summary>
    public AxisLabels? MergedOf(AxisLabels? fitted) => fitted is null ? null : merged.GetValueOrDefault(SignatureOf(fitted));

    /// <summary>Gives every axis of every array its placement.</summary>
    /// <param name="arrays">The observations first.</param>
    /// <exception cref="InputException">It is not clear where some new values belong.</exception>
    public void Place(List<Addition> arrays)
    {
        foreach (var shared in arrays.SelectMany(UsesOf).GroupBy(use => SignatureOf(use.Fitted)))
        {
            merged[shared.Key] = new LabelledAxis([.. shared], warn).Merge();
        }

        foreach (var alike in arrays.GroupBy(array => array.Rows))
        {
            Addition lead = alike.First();
            List<Addition> open = [.. alike.Where(array => array.Placements[array.Axis] is null)];

            // An array with no labels, as from --set, follows the rows of the observations beside it.
            Placement? placed = lead.Placements[lead.Axis] is { } known && !known.OfNew.Contains(-1) ? known : null;
            foreach (Addition array in open)
            {
                var (fitted, stated) = LabelsOf(array, array.Axis);
                placed ??= new RowMatcher(open, fitted, stated, warn).Place(links.IsSubscript);
                array.Placements[array.Axis] = fitted is null && !placed.IsWhole ? placed with { Labels = null } : placed;
                RequireClearStart(array, placed);
            }
        }

        arrays.ForEach(PlaceTheRest);
    }

    private static string SignatureOf(AxisLabels labels) => $"{labels.IsTime}\n{string.Join('\n', labels.Keys)}";

    private static bool AreDistinct(AxisLabels fitted) =>
        fitted.Grid is null ? !fitted.IsTime && LabelKey.Index(fitted.Keys) is not null : new FittedTimes(fitted).Rises;

    private IEnumerable<LabelUse> UsesOf(Addition array)
    {
        if (array.Old.Levels is { } levels)
        {
            yield return new(array, LinkedAxis.Values, levels, array.New.Levels!);
        }

        for (int axis = 0; axis < array.Placements.Length; axis++)
        {
            // Rows that the model does not take as steps, such as polls, may come to share a time.
            if (LabelsOf(array, axis) is ({ } fitted, { } stated) && AreDistinct(fitted)
                && (array.IsOverTime || axis != array.Axis || !array.IsObserved || LabelKey.Index(stated.Keys) is not null))
            {
                yield return new(array, axis, fitted, stated);
            }
        }
    }

    /// <summary>The fitted labels of an axis, and the new ones if they are of the same kind.</summary>
    private (AxisLabels? Fitted, AxisLabels? Stated) LabelsOf(Addition array, int axis)
    {
        bool isTime = array.IsOverTime && axis == array.Axis;
        AxisLabels? Spare(IDataSource data, int length) =>
            isTime && data.FindAxis(length) is { IsTime: true } found ? found : null;
        AxisLabels? fitted = array.Old.WholeLabelsOf(axis) ?? Spare(past, array.Rows.Old);
        AxisLabels? stated = array.New.WholeLabelsOf(axis) ?? Spare(catalog, array.Rows.New);
        if (fitted is null or { IsNumbering: true })
        {
            return (null, fitted is null ? stated : null);
        }

        // A short table may not show which of its columns is the time or the name.
        bool isNamesake = fitted.Name.Equals(stated?.Name, StringComparison.OrdinalIgnoreCase);
        if (!isNamesake && fitted.Name != "" && array.Placements.Length == 1
            && catalog.Accounts.FirstOrDefault(table => table.Table.Source == array.New.Source) is { } account
            && account.Table.FindColumn(fitted.Name) is { } column && column.Length == array.Rows.New)
        {
            return (fitted, AxisLabels.Of(column, account));
        }

        bool isAlike = stated is { IsNumbering: false } && (fitted.IsTime ? stated.IsTime || (isNamesake && fitted.Name != "")
            : (isNamesake && (fitted.Name != "" || isTime)) || stated.Keys.Intersect(fitted.Keys).Any());
        return (fitted, isAlike ? stated : null);
    }

    // A covariate that was given beyond the observations may already have the new times, or may lag them.
    private void RequireClearStart(Addition array, Placement placed)
    {
        if (array is { IsOverTime: true, IsObserved: false } && array.Rows.Old > time.End && !time.IsShifted(array.Old.Name)
            && placed.OfNew is [var first, ..] && first == array.Rows.Old)
        {
            throw array.Refuse($"the fitted '{array.Old.Name}' has {first} rows, which is more than the {time.End} of the "
                + "observations, so it is not clear where these belong. Give all of it, or leave it out.");
        }
    }

    private void PlaceTheRest(Addition array)
    {
        Placement rows = array.Placements[array.Axis]!;
        for (int axis = 0; axis < array.Placements.Length; axis++)
        {
            var (old, added) = (array.Old.Dimensions[axis], array.New.Dimensions[axis]);
            bool mayDiffer =
                (added > old && rows.IsWhole) || time.Ragged.Exists(use => use.Name == array.Old.Name && use.Axis == axis);
            array.Placements[axis] ??= added == old || mayDiffer
                ? Placement.From(0, old, added) with { Labels = added == old ? array.Old.WholeLabelsOf(axis) : null }
                : throw array.Refuse($"'{array.Old.Name}' is {Shape.Describe(array.New.Dimensions)}, which cannot continue "
                    + $"{Shape.Describe(array.Old.Dimensions)} along its subscript {array.Axis + 1}.");
        }
    }
}
