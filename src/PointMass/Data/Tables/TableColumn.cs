namespace PointMass.Data;

/// <summary>A column that is on offer to a model, which may take it as numbers, as a factor or as dates.</summary>
/// <param name="Account">The account of its table, which notes the use.</param>
/// <param name="Column">The column.</param>
internal sealed record TableColumn(TableAccount Account, Column Column)
{
    private const string NotADate = "which is not a date";

    /// <summary>A spreadsheet's number for 1 January 1980. Counted from 1970, it would be in 2050.</summary>
    private const int SerialOf1980 = 29_221;

    /// <summary>Whether no two rows have the same cell.</summary>
    public bool NamesEachRow => Enumerable.Range(0, Column.Length).DistinctBy(Column.TextAt).Count() == Column.Length;

    /// <summary>Whether it holds labels that have no numbers of their own.</summary>
    public bool IsText => Column.Codes is null && Column.IsText();

    /// <exception cref="InputException">A cell is not a number.</exception>
    public DataArray AsNumbers()
    {
        DataArray array = ArrayOf(Column.Numbers());
        Account.Use(Column);
        return array;
    }

    /// <inheritdoc cref="Numbered"/>
    public DataArray AsFactor()
    {
        Account.UseAsLabels(Column);
        return Numbered();
    }

    /// <summary>The numbers of its levels. Times have a level for each step, whether or not a row has it.</summary>
    /// <exception cref="InputException">A time cannot be read.</exception>
    public DataArray Numbered()
    {
        if (Column.Levels is not null)
        {
            return ArrayOf(Column.Numbers());
        }

        // A treatment may well be called "none".
        string?[] labels = [.. Enumerable.Range(0, Column.Length).Select(row =>
            CellText.IsMissing(Column[row]) && !CellText.IsUnusualMissing(Column[row]) ? null : Column.TextAt(row))];
        if (!labels.Contains(null) && TimeColumn.UnitOf(Column, isFirst: false) != TimeUnit.None
            && LongAxis.Of([Column], Account) is { Labels.IsTime: true } steps)
        {
            return ArrayOf(Array.ConvertAll(steps.Places, place => place + 1.0)) with { Levels = steps.Labels };
        }

        if (labels.OfType<string>().Distinct().GroupBy(label => label.ToUpperInvariant())
            .FirstOrDefault(alike => alike.Count() > 1)
            is { } spellings)
        {
            Account.Warn(
                $"{Column.PlaceOf(Array.IndexOf(labels, spellings.Last()))}: column {Quotation.Of(Column.Name)} has both "
                + $"{Quotation.Of(spellings.First())} and {Quotation.Of(spellings.Last())}, which are taken as two levels.");
        }

        return Factor.Of(Column.Name, labels, Account.Table.Source) with { LabelsOf = LabelsOf };
    }

    /// <summary>The days since 1970 by the local clock, as R counts them.</summary>
    /// <exception cref="InputException">A cell is not a date, or its day and month cannot be told apart.</exception>
    public DataArray AsDates()
    {
        Timeline? dates = TimelineReader.FromDates(Column, null);
        if (dates is { Scale.IsCalendar: true })
        {
            double[] days = [.. Enumerable.Range(0, Column.Length).Select(row =>
                double.IsFinite(dates.Values[row]) ? LabelKey.LocalDaysOf(dates.TextAt(row))
                : CellText.IsMissing(Column[row]) ? double.NaN
                : throw NoDate(row, NotADate))];
            Account.UseAsLabels(Column);
            return ArrayOf(days);
        }

        if (Column.TryNumbers() is not { } numbers)
        {
            throw NoDate(
                0, TimeText.IsDate(Column[0]) ? "and no row shows whether the day or the month comes first" : NotADate);
        }

        if (Array.FindIndex(numbers, number => number >= SerialOf1980) is >= 0 and int serial)
        {
            throw NoDate(serial, "which may count the days from 1900, as a spreadsheet does, or from 1970");
        }

        Account.Warn(
            $"{Column.PlaceOf(0)}: column {Quotation.Of(Column.Name)} holds plain numbers, which are taken as days since "
            + "1 January 1970. Otherwise write its dates as in 2021-03-15.");
        return AsNumbers();
    }

    private InputException NoDate(int row, string cause) => new(
        $"{Column.PlaceOf(row)}: column {Quotation.Of(Column.Name)} holds {Quotation.Of(Column[row])}, {cause}. "
        + "Write dates as in 2021-03-15.");

    private AxisLabels? LabelsOf(int axis) => axis == 0 ? Account.RowAxis : null;

    private DataArray ArrayOf(double[] values) => new(Column.Name, [Column.Length], values, Account.Table.Source)
    {
        LabelsOf = LabelsOf,
        Levels = Column.Levels is { } levels ? AxisLabels.Of(Column.Name, levels) : null,
    };
}
