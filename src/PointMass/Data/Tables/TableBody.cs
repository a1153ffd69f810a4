using System.Runtime.InteropServices;

namespace PointMass.Data;

/// <summary>
/// Sorts a sheet's rows into data and the rest. A row is a time step, so one that is wrongly kept or dropped would shift every
/// later observation. Rows that are like most others are data; each of the rest is then judged against those.
/// </summary>
/// <param name="sheet">The cells.</param>
/// <param name="header">The header's row, or -1 if there is none.</param>
/// <param name="names">The columns' names.</param>
internal sealed class TableBody(Sheet sheet, int header, IReadOnlyList<string> names)
{
    private readonly int width = names.Count;
    private readonly ColumnKinds kinds = new(sheet, header + 1, names);
    private readonly RowRole[] roles = new RowRole[sheet.RowCount];
    private readonly RowDoubts doubts = new(sheet);

    /// <exception cref="InputException">
    /// A row does not fit the header, or it could be data and could be something else.
    /// </exception>
    public (int[] Rows, TableLayout Layout) Sort()
    {
        for (int row = 0; row < header; row++)
        {
            roles[row] = sheet.UsedWidthOf(row) == 0 ? RowRole.Spacing : sheet.IsComment(row) ? RowRole.Comment : RowRole.Title;
        }

        if (header >= 0)
        {
            roles[header] = RowRole.Spacing;
        }

        bool labelsStartWithHash = LabelsStartWithHash();
        for (int row = header + 1; row < sheet.RowCount; row++)
        {
            roles[row] = !labelsStartWithHash && sheet.IsComment(row) ? RowRole.Comment : Screen(row);
        }

        int[] rows = RowsThatAre(RowRole.Data), odd = RowsThatAre(RowRole.Odd);
        if (odd.Length > 0)
        {
            new OddRows(sheet, header, kinds, roles, rows, doubts).Judge(odd);
            rows = RowsThatAre(RowRole.Data);
        }

        if (HiddenTotals.Find(sheet, kinds, rows, doubts) is { } total)
        {
            roles[total] = RowRole.Summary;
            rows = RowsThatAre(RowRole.Data);
        }

        RowWidths.RequireFit(sheet, names, kinds, rows, doubts);
        JudgeEmptyRows(rows);
        List<LeftOutRows> leftOut = [];
        for (RowRole role = RowRole.Empty; role <= RowRole.Summary; role++)
        {
            if (RowsThatAre(role) is [_, ..] found)
            {
                leftOut.Add(LeftOutRows.Of(role, sheet, found));
            }
        }

        leftOut.Sort((one, other) => one.Lines[0] - other.Lines[0]);
        return (rows, new TableLayout(header < 0 ? null : sheet.LineOf(header), leftOut, doubts.Warnings));
    }

    private int[] RowsThatAre(RowRole role)
    {
        var bytes = MemoryMarshal.AsBytes(roles.AsSpan());
        var rows = new int[bytes.Count((byte)role)];
        for (int row = 0, count = 0; count < rows.Length; row++)
        {
            if (roles[row] == role)
            {
                rows[count++] = row;
            }
        }

        return rows;
    }

    // Sites called #1, #2 and so on are no comments.
    private bool LabelsStartWithHash()
    {
        int[] valued = [.. Enumerable.Range(header + 1, sheet.RowCount - header - 1).Take(TableHeader.RowsExamined)
            .Where(row => sheet.HasValue(row) && sheet.WidthOf(row) <= width)];
        return header >= 0 && valued.Length > 0 && sheet.IsComment(valued[0]) && sheet[valued[0], 0] is ['#', not ' ', ..]
            && 2 * valued.Count(sheet.IsComment) > valued.Length;
    }

    private RowRole Screen(int row)
    {
        int used = sheet.UsedWidthOf(row);
        if (used == 0)
        {
            // Python writes a missing value in a lone column as a pair of quotes. A worksheet cannot tell that from a gap.
            return width == 1 && sheet.WidthOf(row) == 1 && sheet.Delimiter != Workbook.NoDelimiter ? RowRole.Data
                : width == 1 || sheet.WidthOf(row) > 1 ? RowRole.Empty
                : RowRole.Spacing;
        }

        if (used <= width && (used == width || sheet.Delimiter != DelimitedText.Blanks) && IsPlain(row))
        {
            return RepeatsHeader(row) ? RowRole.Header : RowRole.Data;
        }

        bool isRule = Enumerable.Range(0, used).All(column => sheet[row, column].IsEmpty || RowWords.IsRule(sheet[row, column]));
        return isRule || (used == 1 && sheet[row, 0] is "END") ? RowRole.Spacing : RepeatsHeader(row) ? RowRole.Header
            : RowRole.Odd;
    }

    private bool IsPlain(int row)
    {
        foreach (int column in kinds.Times)
        {
            if (!kinds.HasTime(row, column))
            {
                return false;
            }
        }

        if (kinds.Times.Length > 0)
        {
            return kinds.Times[0] == 0 || HasNumber(row) || !RowWords.OpensNote(sheet[row, 0]);
        }

        foreach (int column in kinds.Labels)
        {
            if (RowWords.MayBeSummary(sheet[row, column]))
            {
                return false;
            }
        }

        var first = sheet[row, 0];
        return kinds.Values is [] || (kinds.Labels is [0, ..]
            ? !first.IsEmpty && HasNumber(row) && !RowWords.OpensNote(first)
            : CellText.IsNumber(first) || (CellText.IsMissing(first) && HasNumber(row)));
    }

    private bool HasNumber(int row)
    {
        foreach (int column in kinds.Values)
        {
            if (sheet[row, column] is "NA" || CellText.IsNumber(sheet[row, column]))
            {
                return true;
            }
        }

        return false;
    }

    private bool RepeatsHeader(int row)
    {
        for (int column = 0; header >= 0 && column < width; column++)
        {
            if (!sheet[row, column].SequenceEqual(sheet[header, column]))
            {
                return false;
            }
        }

        // Under numbered headings, a row of data could match them.
        return header >= 0 && (!sheet.HasValue(header) || CellText.IsText(sheet[header, 0]));
    }

    private void JudgeEmptyRows(int[] rows)
    {
        int? doubtful = null;
        foreach (int row in RowsThatAre(RowRole.Empty))
        {
            if (rows is [] || row > rows[^1] || (header < 0 && row < rows[0]))
            {
                roles[row] = RowRole.Spacing;
            }
            else
            {
                doubtful ??= row;
            }
        }

        if (doubtful is { } empty && (width == 1
            || !(kinds.Times is [] ? Enumerable.Range(0, width) : kinds.Times).Any(column => IsIndex(column, rows))))
        {
            throw new InputException(
                $"{sheet.PlaceOf(empty)}: this row has no values, and nothing shows whether it is a time step. "
                + "Write NA in it if it is, or delete it if it is not.");
        }
    }

    // Labels, or times that skip nothing, show that the rows around an empty one follow each other.
    private bool IsIndex(int column, int[] rows)
    {
        if (new Column("", sheet, column, rows).TryNumbers() is not { } times)
        {
            return Array.TrueForAll(rows, row => !CellText.IsMissing(sheet[row, column]));
        }

        double[] steps = Timeline.Steps(times);
        if (kinds.Times is [])
        {
            return steps is [not 0, ..] && Array.TrueForAll(steps, step => Math.Abs((step / steps[0]) - 1) < 0.2);
        }

        double usual = new Timeline([], times, null).UsualStep();
        return !double.IsNaN(usual) && Enumerable.Range(0, steps.Length).All(at => !(steps[at] > Timeline.SkipRatio * usual)
            || Array.IndexOf(roles, RowRole.Empty, rows[at], rows[at + 1] - rows[at]) < 0);
    }
}
