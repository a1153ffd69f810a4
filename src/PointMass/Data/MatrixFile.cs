namespace PointMass.Data;

/// <summary>A whole table as one matrix, with the file's rows and columns.</summary>
internal static class MatrixFile
{
    /// <summary>Leaves out the header, if there is one, and leading columns of labels.</summary>
    /// <exception cref="InputException">A cell is not a number, or the first row could be a header or data.</exception>
    public static DataArray Read(string name, Sheet sheet)
    {
        var header = new TableHeader(sheet);
        var columns = header.Row is null ? Unnamed(sheet, header.BodyWidth) : Table.From(sheet).Columns;
        if (header.Row is { } row && TableHeader.HasValue(sheet, row) && !CountsUp(columns.Select(column => column.Name).Skip(1)))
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

        if (kept.Count > 1 && (TimeHeading.Is(kept[0].Name) || kept[0].Name.ToUpperInvariant() is "ID" or "SITE"))
        {
            kept.RemoveAt(0);
        }

        return Bind(name, kept, sheet.Source);
    }

    /// <summary>Columns of one length, side by side.</summary>
    public static DataArray Bind(string name, IReadOnlyList<Column> columns, string source)
    {
        int height = columns[0].Length;
        Sheet.RequireWithinLimit((long)height * columns.Count, source);
        return new DataArray(name, [height, columns.Count], [.. columns.SelectMany(column => column.Numbers())], source);
    }

    private static List<Column> Unnamed(Sheet sheet, int width)
    {
        for (int row = 0; row < sheet.RowCount; row++)
        {
            width = TableHeader.IsComment(sheet, row) ? width : Math.Max(width, sheet.UsedWidthOf(row));
        }

        int[] rows = new TableBody(sheet, -1, width).FindRows();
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
