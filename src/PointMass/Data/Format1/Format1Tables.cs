namespace PointMass.Data;

/// <summary>
/// Reads tables as they were read when run folders of format 1 were written, mistakes included. A folder's draws belong to
/// the values that were fitted, so it can be resumed and reported only with those. Nothing in this folder may change.
/// </summary>
internal static class Format1Tables
{
    public static bool IsTimeHeading(string heading) =>
        heading.ToUpperInvariant() is "T" or "TIME" or "DATE" or "DATETIME" or "TIMESTAMP" or "YEAR" or "YEARS" or "YR"
            or "QUARTER" or "MONTH" or "WEEK" or "DAY" or "HOUR" or "PERIOD";

    public static char FindDelimiter(string text)
    {
        char? withoutHeader = null;
        foreach (char delimiter in "\t;|, ")
        {
            var header = HeaderUnder(delimiter, out _);
            if (header.BodyWidth > 1 && header.Row is not null)
            {
                return delimiter;
            }

            withoutHeader ??= header.BodyWidth > 1 ? delimiter : null;
        }

        return HeaderUnder(DelimitedText.WholeLines, out var lines).Row is { } row && !lines[row, 0].ContainsAny(",;\t")
            ? DelimitedText.WholeLines
            : withoutHeader ?? ',';

        Format1Header HeaderUnder(char delimiter, out Sheet sheet) =>
            new(sheet = DelimitedText.Split(text, "", delimiter, Format1Header.RowsExamined));
    }

    /// <exception cref="InputException">The sheet has no header or no data, or its rows are in doubt.</exception>
    public static Table Read(Sheet sheet)
    {
        var header = new Format1Header(sheet);
        int row = header.Row ?? throw new InputException($"{sheet.Source}:1: no row names all of the columns.");
        int[] rows = new Format1Body(sheet, row, header.Offset + sheet.WidthOf(row)).FindRows();
        return rows.Length == 0
            ? throw new InputException($"{sheet.PlaceOf(row)}: there are no rows of data below this header.")
            : new Table(sheet.Source, [.. Enumerable.Range(0, sheet.WidthOf(row)).Select(index =>
                new Column(TableHeader.NameOf(sheet[row, index]), sheet, header.Offset + index, rows))]);
    }

    /// <summary>Leaves out the header, if there is one, and leading columns of labels.</summary>
    /// <exception cref="InputException">A cell is not a number, or the first row could be a header or data.</exception>
    public static DataArray ReadMatrix(string name, Sheet sheet)
    {
        var header = new Format1Header(sheet);
        var columns = header.Row is null ? Unnamed(sheet, header.BodyWidth) : Read(sheet).Columns;
        if (header.Row is { } row && sheet.HasValue(row) && !CountsUp(columns.Select(column => column.Name).Skip(1)))
        {
            throw new InputException(
                $"{sheet.PlaceOf(row)}: this row could be a header or data. Give the table a header "
                + "of names, such as site,t1,t2.");
        }

        var kept = columns.SkipWhile((column, index) => IsLabels(column) || (index == 0 && column.Name == "")).ToList();
        while (kept is [.., { Name: "" } last] && Enumerable.Range(0, last.Length).All(at => last.TextAt(at) == ""))
        {
            kept.RemoveAt(kept.Count - 1);
        }

        if (kept is [] or [{ Length: 0 }, ..])
        {
            throw new InputException($"{sheet.Source}:1: there are no columns of numbers to make '{name}' from.");
        }

        if (kept.Count > 1 && (IsTimeHeading(kept[0].Name) || kept[0].Name.ToUpperInvariant() is "ID" or "SITE"))
        {
            kept.RemoveAt(0);
        }

        return MatrixFile.Bind(name, kept, sheet.Source);
    }

    private static List<Column> Unnamed(Sheet sheet, int width)
    {
        for (int row = 0; row < sheet.RowCount; row++)
        {
            width = sheet.IsComment(row) ? width : Math.Max(width, sheet.UsedWidthOf(row));
        }

        int[] rows = new Format1Body(sheet, -1, width).FindRows();
        if (rows.Length > 0 && width > 2 && CellText.TryParse(sheet[rows[0], 0], '.', out double first)
            && first is >= 1800 and <= 2200
            && CountsUp(Enumerable.Range(0, width).Select(column => sheet[rows[0], column].ToString())))
        {
            throw new InputException(
                $"{sheet.PlaceOf(rows[0])}: this row could be years or data. If it is a header, delete it "
                + "or write names such as y1990.");
        }

        return [.. Enumerable.Range(0, width).Select(index => new Column($"{index + 1}", sheet, index, rows))];
    }

    private static bool IsLabels(Column column) =>
        Enumerable.Range(0, column.Length).All(row => !CellText.IsNumber(column.TextAt(row)))
        && Enumerable.Range(0, column.Length).Any(row => !CellText.IsMissing(column.TextAt(row)));

    private static bool CountsUp(IEnumerable<string> headings)
    {
        double[] numbers = [.. headings.Select(text => CellText.TryParse(text, '.', out double value) ? value : double.NaN)
            .Where(double.IsFinite)];
        return numbers.Length > 1 && numbers.Zip(numbers.Skip(1)).All(pair => pair.Second > pair.First)
            && (numbers[0] >= 1800 || numbers[^1] - numbers[0] == numbers.Length - 1);
    }
}
