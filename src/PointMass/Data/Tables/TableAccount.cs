namespace PointMass.Data;

/// <summary>How a model goes through a table's rows, which decides whether their order matters.</summary>
/// <param name="StepsAlong">Whether a subscript such as <c>t - 1</c> runs along an axis of this length.</param>
/// <param name="IsLagged">Whether the variable of this name has such a subscript.</param>
internal sealed record ModelSteps(Func<int, bool> StepsAlong, Func<string, bool> IsLagged)
{
    /// <summary>A model that takes each row for the step after the last.</summary>
    public static ModelSteps Usual { get; } = new(_ => true, _ => false);
}

/// <summary>
/// The one account of a table: which rows are data, which columns are times or labels, which were used, and what was left out.
/// It is complete once the model has asked for its data.
/// </summary>
internal sealed class TableAccount(Table table)
{
    private readonly HashSet<Column> used = [];
    private readonly HashSet<Column> inRowOrder = [];
    private readonly HashSet<Column> asLabels = [];
    private readonly List<string> arrays = [];
    private readonly List<string> warnings = [];
    private readonly OrderedDictionary<string, string> factors = [];
    private AxisLabels? rowAxis;
    private string? matching;

    public Table Table => table;

    /// <summary>The columns that the user named as keys, which label the rows whatever they hold.</summary>
    public IEnumerable<string> JoinColumns { get; init; } = [];

    /// <summary>
    /// Whether it continues times such as a year and a month. It may be too short to show that its months count.
    /// </summary>
    public bool HasYearParts { get; set; }

    /// <summary>Whether it continues times of day. If its few rows are all at midnight, they are still not dates.</summary>
    public bool HasClocks { get; set; }

    /// <summary>What the rows stand for: their times, or else the column that best tells them apart.</summary>
    public AxisLabels? RowAxis => rowAxis ??=
        (HasYearParts ? TimelineReader.Find(table.Columns, hasParts: true) : table.Times) is { } times
            ? AxisLabels.Of(AsContinued(times), this)
        : table.GivenTimes ?? (table.KeyColumns.Concat(JoinColumns.Select(table.FindColumn).OfType<Column>())
            .OrderBy(column => !new TableColumn(this, column).NamesEachRow).FirstOrDefault() is { } labels
                ? AxisLabels.Of(labels, this)
                : null);

    /// <summary>The columns whose numbers were asked for.</summary>
    public IEnumerable<Column> Used => table.Columns.Where(used.Contains);

    /// <summary>A sentence on each matrix or array that was made from it.</summary>
    public IReadOnlyList<string> Arrays => arrays;

    /// <summary>The labels along the axes of those arrays.</summary>
    public List<AxisLabels> Axes { get; } = [];

    /// <summary>For a matrix, the times that head its columns.</summary>
    public Timeline? Across { get; set; }

    public static string NameOf(Column column) => column.Name == "" ? "the unnamed column" : Quotation.Of(column.Name);

    public Timeline AsContinued(Timeline times) => HasClocks ? times.Midnights ?? times : times;

    /// <summary>Notes that a column is taken row by row.</summary>
    public void Use(Column column)
    {
        used.Add(column);
        inRowOrder.Add(column);
    }

    /// <summary>Notes that a column's values are placed by their labels, so that the order of the rows does not matter.</summary>
    public void UseInAnyOrder(Column column) => used.Add(column);

    /// <summary>Notes that a column is taken row by row, as a factor or as dates.</summary>
    public void UseAsLabels(Column column)
    {
        Use(column);
        asLabels.Add(column);
    }

    /// <summary>Notes that the rows were put in the order of another table, as in "by 'site' to counts.csv".</summary>
    public void PlaceByLabel(string how) => matching ??= how;

    public void AddFactor(string name, AxisLabels levels) => factors[name] = $"{name} is 1 to {levels.Count}, for {levels}";

    public void Warn(string warning) => warnings.Add(warning);

    public void AddArray(DataArray array, string remark)
    {
        var axes = array.Dimensions.Select((extent, axis) => array.LabelsOf(axis) is { } labels
            ? $"{extent} ({(labels.Name == "" ? "" : labels.Name + ": ")}{labels})"
            : $"{extent}");
        Axes.AddRange(array.Dimensions.Select((_, axis) => array.LabelsOf(axis)).OfType<AxisLabels>());
        arrays.Add($"{array.Name} is {string.Join(" x ", axes)}{(remark == "" ? "" : ", " + remark)}");
    }

    /// <summary>The cells of the used columns that were taken as missing, though they are not the usual marks for it.</summary>
    public IEnumerable<(Column Column, int[] Rows)> UnusualMissing() =>
        from column in Used.Except(asLabels)
        let rows = column.UnusualMissing()
        where rows.Length > 0
        select (column, rows);

    /// <summary>The account in words: a heading, and then a line for each fact.</summary>
    public IEnumerable<string> Describe()
    {
        Column any = table.Columns[0];
        string header = table.Layout.HeaderLine is { } line ? $"below the header on line {line}" : "with no header";
        yield return $"{table.Source}: {table.RowCount} {(table.RowCount == 1 ? "row" : "rows")} of data"
            + (table.Layout.IsRecords ? "" : $", from line {any.LineOf(0)} to {any.LineOf(table.RowCount - 1)}, {header}");
        if (table.Times is { } times)
        {
            yield return $"Time: {NamesOf(times.Columns)}, from {times.Written(0)} to {times.Written(table.RowCount - 1)}";
        }

        if (table.Labels is { } labels)
        {
            yield return $"Labels: {NameOf(labels)}";
        }

        yield return used.Count == 0 ? "Used: no column" : $"Used: {NamesOf([.. Used])}";
        foreach (string array in arrays)
        {
            yield return $"Array: {array}";
        }

        foreach (string factor in factors.Values)
        {
            yield return $"Factor: {factor}";
        }

        if (matching is not null)
        {
            yield return $"Matched: {matching}";
        }

        foreach (LeftOutRows rows in table.Layout.LeftOut)
        {
            yield return $"Left out: {rows}";
        }

        foreach (var (column, rows) in UnusualMissing())
        {
            yield return $"Taken as missing: {MissingText(column, rows)}";
        }
    }

    /// <summary>What its reader should know before trusting a fit. Each starts with its place. None if it was not used.</summary>
    public IEnumerable<string> Warnings(ModelSteps model) => used.Count == 0 ? [] :
    [
        .. ReadingWarnings(),
        .. inRowOrder.Count > 0 && matching is null && table.Times is { } times
            ? TimeWarnings.OfRows(table, times, inRowOrder, model)
            : [],
        .. Across is { } across ? TimeWarnings.OfHeadings(across) : [],
    ];

    /// <summary>Those of the <see cref="Warnings"/> that do not concern the order of its times.</summary>
    public IEnumerable<string> ReadingWarnings() => used.Count == 0 ? [] :
    [
        .. table.Layout.LeftOut.Where(rows => rows.Role != RowRole.Comment || rows.HoldValues)
            .Select(rows => $"{table.Source}:{rows.Lines[0]}: left out {rows}."),
        .. table.Layout.Doubts,
        .. warnings,
        .. UnusualMissing().GroupBy(_ => 0).Select(all => MissingWarning([.. all])),
        .. Used.Except(asLabels).Select(column => column.FactorWarning()).OfType<string>(),
    ];

    private static string NamesOf(IReadOnlyList<Column> columns) => columns.Count > 8
        ? $"{columns.Count} columns, {NameOf(columns[0])} to {NameOf(columns[^1])}"
        : string.Join(", ", columns.Select(NameOf));

    private static string MissingText(Column column, int[] rows) =>
        $"{string.Join(", ", rows.Select(row => Quotation.Of(column[row])).Distinct().Take(4))} in column {NameOf(column)}, on "
        + Quotation.OfLines(Array.ConvertAll(rows, column.LineOf));

    private static string MissingWarning((Column Column, int[] Rows)[] found)
    {
        int count = found.Sum(cells => cells.Rows.Length);
        return $"{found[0].Column.PlaceOf(found[0].Rows[0])}: {count} {(count == 1 ? "cell was" : "cells were")} taken as "
            + $"missing: {string.Join("; ", found.Take(3).Select(cells => MissingText(cells.Column, cells.Rows)))}"
            + $"{(found.Length > 3 ? $"; and in {found.Length - 3} more columns" : "")}. "
            + "Write 0 where zero is meant, and NA where a value is missing.";
    }
}
