namespace PointMass.Data;

/// <summary>Named columns of equal length, from a CSV file or a worksheet. Immutable.</summary>
internal sealed class Table
{
    private readonly string source;
    private readonly IReadOnlyList<Column> columns;
    private readonly Lazy<Timeline?> times;

    public Table(string source, IReadOnlyList<Column> columns) =>
        (this.source, this.columns, times) = (source, columns, new(() => TimelineReader.Find(columns)));

    public string Source => source;

    public IReadOnlyList<Column> Columns => columns;

    public int RowCount => columns[0].Length;

    /// <summary>How the table lay in its file, and what around it was left out.</summary>
    public TableLayout Layout { get; init; } = new(null, [], []);

    /// <summary>The time of each row, if some columns give it.</summary>
    public Timeline? Times => times.Value;

    /// <summary>The first column of text that holds no times, if there is one.</summary>
    public Column? Labels => columns.FirstOrDefault(column => Times?.Columns.Contains(column) != true && column.IsText());

    /// <summary>The columns, other than times, that may say which site or individual a row is.</summary>
    public IEnumerable<Column> KeyColumns => columns.Where(column => Times?.Columns.Contains(column) != true
        && (column.IsText() || (TimeHeading.IsIdentifier(column.Name) && !TimeHeading.IsRowNumber(column.Name))));

    /// <summary>The times that a <c>ts</c> among the columns of a data frame carries.</summary>
    public AxisLabels? GivenTimes { get; init; }

    /// <exception cref="InputException">The sheet has no header or no data, or its rows are in doubt.</exception>
    public static Table From(Sheet sheet, TableRules rules = TableRules.Current)
    {
        if (rules is TableRules.Format1 or TableRules.Plain)
        {
            return rules == TableRules.Format1 ? Format1Tables.Read(sheet) : FromPlain(sheet);
        }

        var header = new TableHeader(sheet);
        header.RequireNotShort();
        return header.Row is not null ? From(sheet, header) : OfText(sheet) ?? throw new InputException(
            Enumerable.Range(0, sheet.RowCount).FirstOrDefault(sheet.HasValue, -1) is >= 0 and int first
                ? $"{sheet.PlaceOf(first)}: no row names all of the columns. Put the names that the model uses above the "
                    + "numbers, or give the file as NAME=FILE to read it as one matrix."
                : $"{sheet.Source}:1: the file holds no numbers. It needs a row of column names, and rows of data below it.");
    }

    /// <summary>The table below a header that was found.</summary>
    /// <exception cref="InputException">There are no data, or the rows are in doubt.</exception>
    public static Table From(Sheet sheet, TableHeader header)
    {
        int row = header.Row!.Value;
        Table table = From(sheet, row, header.Names);
        Column first = table.Columns[0];
        if (sheet.Delimiter == DelimitedText.WholeLines && RowNames.MayStart(first))
        {
            return table.WithDoubt($"{first.PlaceOf(0)}: {Quotation.Of(first[0])} is read as one number, with a decimal comma. "
                + "If what comes before the commas are the rows' names, write the file without them, or give them a heading.");
        }

        if (header.Names.Count <= sheet.WidthOf(row) || (sheet.IsQuoted(row, 0) && first.IsQuoted(0)))
        {
            return table;
        }

        Column second = table.Columns[1];
        return table.WithDoubt(
            $"{sheet.PlaceOf(row)}: the header has one name fewer than the rows have cells, so the first cell of each is taken "
            + $"as the row's name, as R writes it, and {Quotation.Of(second.Name)} starts with {Quotation.Of(second[0])}. "
            + (table.Columns.Count == 2 && sheet.Delimiter == ','
                ? "If the commas are decimal marks, write points instead."
                : "If it is the last column that has no heading, give it one."));
    }

    /// <param name="sheet">The cells.</param>
    /// <param name="header">The header's row, or -1 if there is none.</param>
    /// <param name="names">A name for each column of the sheet, which may be empty.</param>
    /// <exception cref="InputException">There are no data, or the rows are in doubt.</exception>
    public static Table From(Sheet sheet, int header, IReadOnlyList<string> names)
    {
        var (rows, layout) = new TableBody(sheet, header, names).Sort();
        Column[] columns = [.. names.Select((name, index) => new Column(name, sheet, index, rows))];
        return rows.Length > 0
            ? new Table(sheet.Source, columns) { Layout = layout }
            : throw new InputException(header < 0
                ? $"{sheet.Source}:1: the file holds no numbers."
                : $"{sheet.PlaceOf(header)}: there are no rows of data below this header.");
    }

    /// <summary>A table whose file marks out its records, so that each is data unless its time says that it is a total.</summary>
    public static Table FromRecords(string source, Sheet sheet, IReadOnlyList<string> names, TableRules rules)
    {
        int[] times = rules is TableRules.Current or TableRules.Format2 ? new ColumnKinds(sheet, 0, names).Times : [];
        var isSummary =
            Enumerable.Range(0, sheet.RowCount).ToLookup(row => times.Any(column => RowWords.IsSummary(sheet[row, column])));
        int[] rows = [.. isSummary[false]], summaries = [.. isSummary[true]];
        LeftOutRows[] leftOut = summaries is [] ? [] : [LeftOutRows.Of(RowRole.Summary, sheet, summaries)];
        return new Table(source, [.. names.Select((name, index) => new Column(name, sheet, index, rows))])
        {
            Layout = new(null, leftOut, []) { IsRecords = true },
        };
    }

    /// <summary>The same table, with one more warning.</summary>
    public Table WithDoubt(string warning) =>
        new(source, columns) { Layout = Layout with { Doubts = [.. Layout.Doubts, warning] } };

    /// <summary>The column of that name, or else the only one that differs from it in case alone.</summary>
    public Column? FindColumn(string name)
    {
        var near = columns.Where(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).ToList();
        return near is [var only] ? only : near.Find(column => column.Name == name);
    }

    /// <summary>
    /// A table for each value of one of its columns, in order of first appearance. Rows keep their order. That column goes
    /// last, since a label such as <c>END</c> or <c>#3</c> has a meaning at the start of a line.
    /// </summary>
    /// <exception cref="InputException">A row has no value in that column.</exception>
    public IReadOnlyList<(string Key, Table Part)> SplitBy(Column keys)
    {
        Column[] reordered = [.. columns.Where(column => column != keys), keys];
        return [.. Enumerable.Range(0, RowCount).GroupBy(keys.TextAt).Select(group => (KeyOf(group), PartOf([.. group])))];

        string KeyOf(IGrouping<string, int> group) => group.Key != "" ? group.Key : throw new InputException(
            $"{keys.PlaceOf(group.First())}: column {Quotation.Of(keys.Name)} is empty, so this row is in no group. "
            + "Write the group's name in every row.");

        Table PartOf(int[] rows) => new(source, Array.ConvertAll(reordered, column => column.Select(rows))) { Layout = Layout };
    }

    /// <summary>Writes a CSV that reads back as the same table under <see cref="TableRules.Plain"/>.</summary>
    public void WriteCsv(TextWriter writer)
    {
        writer.Write(string.Join(',', columns.Select(column => Quote(column.Name))) + "\n");
        for (int row = 0; row < RowCount; row++)
        {
            writer.Write(string.Join(',', columns.Select(column => Quote(ValuesOf(column).PlainTextAt(row)))) + "\n");
        }

        static Column ValuesOf(Column column) => column.Levels is null ? column : column.Codes!;
    }

    // Dates and the levels of factors make a table too, as the covariates of a forecast may well be.
    private static Table? OfText(Sheet sheet)
    {
        int[] filled = [.. Enumerable.Range(0, sheet.RowCount).Where(row => sheet.UsedWidthOf(row) > 0 && !sheet.IsComment(row))];
        if (filled is not [var header, _, ..] || filled.Any(sheet.HasValue) || filled[^1] - header >= filled.Length)
        {
            return null;
        }

        string[] names = [.. Enumerable.Range(0, sheet.UsedWidthOf(header)).Select(index => sheet[header, index].ToString())];
        return names.All(name => DataName.IsValid(name)) && filled.All(row => sheet.UsedWidthOf(row) <= names.Length)
            ? new Table(sheet.Source, [.. names.Select((name, index) => new Column(name, sheet, index, filled[1..]))])
            {
                Layout = new(sheet.LineOf(header), [], []),
            }
            : null;
    }

    private static Table FromPlain(Sheet sheet)
    {
        int[] rows = sheet.RowCount > 1 && sheet.WidthOf(0) > 0
            ? [.. Enumerable.Range(1, sheet.RowCount - 1)]
            : throw new InputException($"{sheet.Source}:1: there are no rows of data below this header.");
        return new Table(sheet.Source, [.. Enumerable.Range(0, sheet.WidthOf(0)).Select(index =>
            new Column(sheet[0, index].ToString(), sheet, index, rows))])
        { Layout = new(1, [], []) };
    }

    private static string Quote(string cell) =>
        cell.All(letter => DataName.IsPart(letter) || letter is '-' or '+') ? cell
            : $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
