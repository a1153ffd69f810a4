namespace PointMass.Data;

/// <summary>Named columns of equal length, from a CSV file or a worksheet. Immutable.</summary>
internal sealed class Table(string source, IReadOnlyList<Column> columns)
{
    public string Source => source;

    public IReadOnlyList<Column> Columns => columns;

    public int RowCount => columns[0].Length;

    /// <exception cref="InputException">The sheet has no header or no data, or its rows are in doubt.</exception>
    public static Table From(Sheet sheet)
    {
        var header = new TableHeader(sheet);
        if (header.Row is not { } row)
        {
            throw new InputException(Enumerable.Range(0, sheet.RowCount).Any(at => TableHeader.HasValue(sheet, at))
                ? $"{sheet.Source}:1: no row names all of the columns. Put the names that the model uses above the numbers, "
                    + "or give the file as NAME=FILE to read it as one matrix."
                : $"{sheet.Source}:1: the file holds no numbers. It needs a row of column names, and rows of data below it.");
        }

        int count = sheet.WidthOf(row);
        int[] rows = new TableBody(sheet, row, header.Offset + count).FindRows();
        if (rows.Length == 0)
        {
            throw new InputException($"{sheet.PlaceOf(row)}: there are no rows of data below this header.");
        }

        var columns = new Column[count];
        for (int index = 0; index < count; index++)
        {
            columns[index] = new Column(TableHeader.NameOf(sheet[row, index]), sheet, header.Offset + index, rows);
        }

        return new Table(sheet.Source, columns);
    }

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

        Table PartOf(int[] rows) => new(source, Array.ConvertAll(reordered, column => column.Select(rows)));
    }

    /// <summary>
    /// This table and <paramref name="count"/> more rows, filled from the like-named columns of the future, or missing.
    /// </summary>
    public Table Append(int count, Table? future = null)
    {
        var continuations = columns.Select(column => future?.FindColumn(column.Name)).ToArray();
        var sheet = new Sheet(future is null ? source : $"{source} followed by {future.Source}");
        for (int row = 0; row < RowCount + count; row++)
        {
            for (int index = 0; index < columns.Count; index++)
            {
                var (column, at) = row < RowCount ? (columns[index], row) : (continuations[index], row - RowCount);
                sheet.AddCell(at < column?.Length ? column.PlainTextAt(at) : "NA");
            }

            sheet.EndRow(row + 2);
        }

        int[] rows = [.. Enumerable.Range(0, sheet.RowCount)];
        return new Table(source, [.. columns.Select((column, index) => new Column(column.Name, sheet, index, rows))]);
    }

    /// <summary>Writes a plain CSV that reads back as the same table.</summary>
    public void WriteCsv(TextWriter writer)
    {
        writer.Write(string.Join(',', columns.Select(column => Quote(column.Name))) + "\n");
        for (int row = 0; row < RowCount; row++)
        {
            writer.Write(string.Join(',', columns.Select(column => Quote(column.PlainTextAt(row)))) + "\n");
        }
    }

    private static string Quote(string cell) =>
        cell.All(letter => DataName.IsPart(letter) || letter is '-' or '+') ? cell
            : $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
