namespace PointMass.Data;

/// <summary>Checks that each cell of a row of data lies under its own heading.</summary>
internal static class RowWidths
{
    /// <exception cref="InputException">A row has too many cells, or too few between blanks.</exception>
    public static void RequireFit(Sheet sheet, IReadOnlyList<string> names, ColumnKinds kinds, int[] rows, RowDoubts doubts)
    {
        int width = names.Count, needed = width;

        // Writers leave off the separators of an empty last column of notes.
        while (needed > 1 && !kinds.HoldsNumbers(needed - 1)
            && (kinds.Labels.Contains(needed - 1) || IsForNotes(names[needed - 1])))
        {
            needed--;
        }

        List<int> shortRows = [];
        foreach (int row in rows)
        {
            // Blanks cannot show which cell of a short row is the empty one.
            int cells = sheet.WidthOf(row);
            if ((cells > width && sheet.UsedWidthOf(row) > width) || (cells < width && sheet.Delimiter == DelimitedText.Blanks))
            {
                throw Misfit(sheet, row, sheet.UsedWidthOf(row), width, cells > width
                    ? "Put quotes round a cell that contains the separator, or give the extra column a heading."
                    : "Write NA for a missing value.");
            }

            if (cells < needed || (cells < width && kinds.HoldsNumbers(cells - 1) && CellText.IsText(sheet[row, cells - 1])))
            {
                shortRows.Add(row);
            }
        }

        if (shortRows.Count > 0)
        {
            JudgeShort(sheet, width, kinds, [.. rows.Except(shortRows)], shortRows, doubts);
        }
    }

    // A value that is far more at home in the next column suggests that the cell left out was not the last.
    private static void JudgeShort(Sheet sheet, int width, ColumnKinds kinds, int[] full, List<int> shortRows, RowDoubts doubts)
    {
        Dictionary<int, (double Low, double High)> ranges = [];
        foreach (int row in shortRows)
        {
            int last = sheet.WidthOf(row) - 1;
            double value = CellText.NumberOf(sheet[row, last]);
            if (full is [] || (full.Length > 2 && Distance(value, last + 1) < Distance(value, last) / 4))
            {
                doubts.Keep(row, "has fewer cells than the table has columns. The last are taken as missing, though it may be "
                    + "an earlier one that is left out. Write NA where a value is missing.");
            }
            else if (last > 0 || kinds.Values.Contains(0))
            {
                doubts.Keep(row, "has fewer cells than the table has columns, and the last are taken as missing. "
                    + "Write NA where a value is missing.");
            }
        }

        // How far a value lies outside what the full rows hold in a column.
        double Distance(double value, int column)
        {
            if (!ranges.TryGetValue(column, out var range))
            {
                double[] held = [.. full
                    .Select(row => CellText.NumberOf(sheet[row, column])).Where(double.IsFinite).DefaultIfEmpty(double.NaN)];
                ranges[column] = range = (held.Min(), held.Max());
            }

            return Math.Max(0, Math.Max(range.Low - value, value - range.High) - (range.High - range.Low));
        }
    }

    private static bool IsForNotes(string heading) =>
        heading.TrimEnd('s', 'S').ToUpperInvariant() is "" or "NOTE" or "COMMENT" or "REMARK" or "FLAG" or "FOOTNOTE";

    private static InputException Misfit(Sheet sheet, int row, int cells, int width, string remedy) =>
        new($"{sheet.PlaceOf(row)}: this row has {cells} cells, but the table has {width} columns. {remedy}");
}
