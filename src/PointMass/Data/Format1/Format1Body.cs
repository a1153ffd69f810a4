namespace PointMass.Data;

/// <summary>Picks a sheet's rows of data one by one, for <see cref="Format1Tables"/>.</summary>
/// <param name="sheet">The cells.</param>
/// <param name="header">The header's row, or -1 if there is none.</param>
/// <param name="width">How many columns the table has.</param>
internal sealed class Format1Body(Sheet sheet, int header, int width)
{
    /// <exception cref="InputException">A row does not fit the header, or an empty one may be a missing time step.</exception>
    public int[] FindRows()
    {
        int first = header + 1;
        while (first < sheet.RowCount && IsPreamble(first))
        {
            first++;
        }

        int end = FindEnd(first);
        bool labelsStartWithHash = first < end && sheet.IsComment(first);
        var rows = new List<int>(Math.Max(0, end - first));
        RequireNoSummary(first, end - 1);
        int? doubtful = null;
        for (int row = first; row < end; row++)
        {
            int used = sheet.UsedWidthOf(row);
            if ((used == 0 && !IsExplicitlyMissing(row)) || (row == first && MayBeUnits(row)))
            {
                doubtful ??= width == 1 || sheet.WidthOf(row) > 1 ? row : null;
            }
            else if ((labelsStartWithHash || !sheet.IsComment(row)) && !RepeatsHeader(row))
            {
                RequireFit(row, used);
                rows.Add(row);
            }
        }

        if (doubtful is { } empty && !HasIndex(rows))
        {
            throw new InputException(
                $"{sheet.PlaceOf(empty)}: this row has no values, and nothing shows whether it is a time step. "
                + "Write NA in it if it is, or delete it if it is not.");
        }

        return [.. rows];
    }

    // Between the header and the data: comments, a rule of dashes, or units in brackets.
    private bool IsPreamble(int row)
    {
        int used = sheet.UsedWidthOf(row);
        if (used == 0)
        {
            return header < 0 || (width > 1 && sheet.WidthOf(row) <= 1);
        }

        if (sheet.IsComment(row))
        {
            return !sheet.HasValue(row) || !sheet.IsComment((row + sheet.RowCount) / 2);
        }

        return Enumerable.Range(0, used).All(column =>
            sheet[row, column] is [] or ['-' or '=' or ':', '-' or '=', '-' or '=', ..]
            || (sheet[row, column] is ['(' or '[', .. var unit, ')' or ']'] && !CellText.IsNumber(unit)));
    }

    // Dashes for columns without units look like missing values; words above a column of numbers or dates look like neither.
    private bool MayBeUnits(int row)
    {
        if (header < 0 || row + 1 == sheet.RowCount || sheet.HasValue(row))
        {
            return false;
        }

        int used = sheet.UsedWidthOf(row);
        return (used > 0 && Enumerable.Range(0, used).All(column => sheet[row, column] is "" or "-"))
            || (width > 1 && !StartsWithDigit(row) && !CellText.IsMissing(sheet[row, 0]) && StartsWithDigit(row + 1));
    }

    private bool StartsWithDigit(int row) => sheet[row, 0] is [>= '0' and <= '9', ..];

    private int FindEnd(int first)
    {
        int end = sheet.RowCount;
        while (end > first && IsFooter(end - 1, first))
        {
            end--;
        }

        return end;
    }

    private bool IsFooter(int row, int first)
    {
        var label = sheet[row, 0];
        if (sheet.UsedWidthOf(row) == 0)
        {
            return !IsExplicitlyMissing(row);
        }

        if (label is "END" || CellText.IsMissing(label) || CellText.IsNumber(label) || row == first)
        {
            return label is "END";
        }

        if (width > 1 && IsTotal(label) && !IsTotal(sheet[first, 0]))
        {
            return true;
        }

        // A label with nothing beside it is a note, unless the rows above have such labels: "Jan 1985" may be data.
        bool standsApart = sheet.UsedWidthOf(row - 1) == 0;
        bool isProse = !StartsWithDigit(row)
            && (standsApart || (width > 1 && (StartsWithDigit(first) || StartsWithDigit(first + 1))));
        return isProse && (sheet.Delimiter == DelimitedText.Blanks || !sheet.HasValue(row));
    }

    // A word below a column of years is likely a total under a name that we do not know.
    private void RequireNoSummary(int first, int last)
    {
        if (width > 1 && last > first + 1 && sheet[last, 0] is [var initial, ..] and var label && char.IsLetter(initial)
            && !CellText.IsMissing(label) && !CellText.IsNumber(label) && StartsWithDigit(first) && StartsWithDigit(last - 1))
        {
            throw new InputException(
                $"{sheet.PlaceOf(last)}: the last row is labelled {Quotation.Of(label)}, unlike the times above it. "
                + "Delete it if it is a total, or give it its time.");
        }
    }

    private static bool IsTotal(ReadOnlySpan<char> label) =>
        label.TrimEnd(':').ToString().ToUpperInvariant() is "TOTAL" or "TOTALS" or "GRAND TOTAL" or "SUM" or "MEAN" or "AVERAGE";

    // Python writes a missing value in a lone column as a pair of quotes. A worksheet cannot tell that from a gap.
    private bool IsExplicitlyMissing(int row) => width == 1 && sheet.WidthOf(row) == 1 && sheet.Delimiter != Workbook.NoDelimiter;

    private bool RepeatsHeader(int row)
    {
        for (int column = 0; header >= 0 && column < width; column++)
        {
            if (!sheet[row, column].SequenceEqual(sheet[header, column]))
            {
                return false;
            }
        }

        return header >= 0 && !sheet.HasValue(header);
    }

    private void RequireFit(int row, int used)
    {
        // Blanks cannot show which cell of a short row is the empty one.
        if (used > width || (used < width && sheet.Delimiter == DelimitedText.Blanks))
        {
            throw new InputException(
                $"{sheet.PlaceOf(row)}: this row has {used} cells, but the table has {width} columns. " + (used > width
                    ? "Put quotes round a cell that contains the separator, or give the extra column a heading."
                    : "Write NA for a missing value."));
        }
    }

    // A column of labels, or of evenly spaced times, shows that the rows around an empty one follow each other.
    private bool HasIndex(List<int> rows)
    {
        var columns = Enumerable.Range(0, width > 1 ? width : 0);
        List<int> times =
            [.. columns.Where(column => header >= 0 && Format1Tables.IsTimeHeading(sheet[header, column].ToString()))];
        return (times.Count > 0 ? times : columns).Any(column => IsIndex(column, rows));
    }

    private bool IsIndex(int column, List<int> rows)
    {
        var cells = new Column("", sheet, column, [.. rows]);
        if (cells.TryNumbers() is not { } times)
        {
            return rows.TrueForAll(row => !CellText.IsMissing(sheet[row, column]));
        }

        double step = times.Length > 1 ? times[1] - times[0] : 0;
        return step != 0
            && Enumerable.Range(1, times.Length - 1).All(at => Math.Abs(((times[at] - times[at - 1]) / step) - 1) < 0.2);
    }
}
