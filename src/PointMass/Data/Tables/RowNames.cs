namespace PointMass.Data;

/// <summary>
/// Tells the names that R's <c>write.table</c> puts before each row, with no heading, from a last column that lacks its heading
/// or a number that a separator has split. Taking one for the other gives each column its neighbour's values.
/// </summary>
internal static class RowNames
{
    /// <param name="sheet">The cells.</param>
    /// <param name="header">The header's row.</param>
    /// <param name="headings">How many names the header has.</param>
    /// <param name="below">The first rows below it that hold values.</param>
    public static bool AreIn(Sheet sheet, int header, int headings, List<int> below)
    {
        int[] rows = [.. below.Where(row => sheet.WidthOf(row) == headings + 1)];
        return 2 * rows.Length > below.Count && rows.DistinctBy(row => sheet[row, 0].ToString()).Count() == rows.Length
            && (AreLikely(sheet, header, headings, rows) || AreRowNumbers(sheet, header, headings, rows, below.Count));
    }

    /// <summary>Whether nothing but their counting from 1 shows that the first cells below one name are no whole parts.</summary>
    public static bool MayBeWholeParts(Sheet sheet, TableHeader header) =>
        sheet.Delimiter == ',' && header is { Row: { } row, Names: ["", _] } && sheet.WidthOf(row) == 1
        && !AreLikely(sheet, row, 1, [.. Enumerable.Range(row + 1, sheet.RowCount - row - 1).Where(sheet.HasValue)]);

    /// <summary>Whether the whole parts of a column with decimal commas rise as the names of chosen rows would.</summary>
    public static bool MayStart(Column column)
    {
        double WholeAt(int row) => column[row].IndexOf(',') is > 0 and int comma && !column.IsQuoted(row)
            ? CellText.NumberOf(column[row][..comma])
            : double.NaN;
        double[] wholes = [.. Enumerable.Range(0, Math.Min(column.Length, TableHeader.RowsExamined)).Select(WholeAt)];
        return wholes.Length > 3 && wholes[0] >= 0 && Timeline.Steps(wholes).All(step => step > 0);
    }

    private static bool Counts(Sheet sheet, int[] rows) =>
        rows.Length > 1 && rows.Index().All(row => CellText.NumberOf(sheet[row.Item, 0]) == row.Index + 1);

    // R numbers every row, and quotes those numbers whenever it quotes the header.
    private static bool AreRowNumbers(Sheet sheet, int header, int headings, int[] rows, int all)
    {
        bool isDecimal = headings == 1 && sheet.Delimiter == ','
            && (rows.Length < all || (sheet.IsQuoted(header, 0) && !sheet.IsQuoted(rows[0], 0)));
        return Counts(sheet, rows) && 2 * rows.Count(row => !sheet[row, headings].IsEmpty) >= rows.Length && !isDecimal
            && !SplitsThousands(sheet, header, rows);
    }

    // In 1,1,111 above 2,1,112 the times are the first cells, since the second never change.
    private static bool SplitsThousands(Sheet sheet, int header, int[] rows) =>
        sheet.Delimiter == ',' && TimeHeading.Is(TableHeader.NameOf(sheet[header, 0])) && rows.All(row =>
            sheet[row, 1].Length <= 3 && sheet[row, 1].SequenceEqual(sheet[rows[0], 1])
            && sheet[row, 2] is [_, _, _] group && !group.ContainsAnyExceptInRange('0', '9'));

    private static bool AreLikely(Sheet sheet, int header, int headings, int[] rows)
    {
        string name = TableHeader.NameOf(sheet[header, 0]);
        Column first = new(name, sheet, 0, rows), second = new(name, sheet, 1, rows);
        bool isQuoted = sheet.IsQuoted(header, 0) && rows.All(row => sheet.IsQuoted(row, 0))
            && rows.Any(row => Enumerable.Range(1, headings).Any(column => !sheet.IsQuoted(row, column)));

        // A delimiter that only ends each line is no cell.
        bool endsEmpty = rows.All(row => sheet[row, headings].IsEmpty);
        if (TimeHeading.Is(name) && (IsCalendar(first) || IsCalendar(second)))
        {
            return !IsCalendar(first) || (isQuoted && IsCalendar(second));
        }

        if (isQuoted)
        {
            return !endsEmpty || (headings > 1 && !first.IsText() && !TimeHeading.IsIdentifier(name));
        }

        bool isCopy = TimeHeading.Is(name) && rows.All(row => sheet[row, 0].SequenceEqual(sheet[row, 1]));
        return Counts(sheet, rows) && (endsEmpty
            ? isCopy && headings > 2
            : isCopy || second.IsText() || (sheet.Delimiter is '\t' or DelimitedText.Blanks
                && !TimeHeading.Is(name) && !TimeHeading.IsIdentifier(name)));
    }

    private static bool IsCalendar(Column column)
    {
        double[] numbers = [.. Enumerable.Range(0, column.Length).Select(row => TimeText.NumberOf(column[row]))];
        return Enumerable.Range(0, column.Length).All(row => TimeText.IsDate(column[row]))
            || (Array.TrueForAll(numbers, TimeColumn.IsYear)
                && (TimeHeading.UnitOf(column.Name) == TimeUnit.Year || TimeColumn.AreYears(numbers)))
            || AreEvenYears(numbers);
    }

    // Fractions of years, as R's time() gives them, or every tenth year.
    private static bool AreEvenYears(double[] numbers)
    {
        double[] steps = Timeline.Steps(numbers);
        return steps.Length > 1 && TimeColumn.IsYear(Math.Floor(numbers[0]))
            && Array.TrueForAll(steps, step => step > 0 && Math.Abs(step - steps[0]) < 0.05 * step);
    }
}
