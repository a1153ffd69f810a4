namespace PointMass.Data;

/// <summary>Decides whether a column writes one and a half as 1.5 or as 1,5, and so what 1.234 and 1,234 mean in it.</summary>
internal static class DecimalMark
{
    private const int RowsOfEvidence = 200;

    /// <summary>The column's decimal mark, or null if the file leaves it open and it matters.</summary>
    public static char? Of(Sheet sheet, int column, int[] rows)
    {
        char? seen = null;
        bool hasHundreds = false, hasTrailingZero = false;
        foreach (int row in rows)
        {
            var cell = sheet[row, column];
            if (!cell.ContainsAny('.', ','))
            {
                hasHundreds = hasHundreds
                    || (CellText.TryParse(cell, '.', out double value) && Math.Abs(value) is >= 100 and < 1000);
            }
            else if (ProvedBy(cell) is { } proved)
            {
                return proved;
            }
            else if (CellText.IsNumber(cell))
            {
                char used = cell.Contains('.') ? '.' : ',';
                if (seen == Other(used))
                {
                    return null;
                }

                seen = used;
                hasTrailingZero |= cell[^1] == '0';
            }
        }

        if (seen is not { } mark || (mark == '.' && sheet.Delimiter == ','))
        {
            return '.';
        }

        // Whatever wrote 963 without decimals would have written 1.12, so its 1.120 is in the thousands.
        if (hasHundreds && hasTrailingZero)
        {
            return Other(mark);
        }

        char usual = sheet.Delimiter == ';' ? ',' : '.';
        return ProvedByOtherColumns(sheet, rows) ?? (mark == usual && !hasHundreds ? mark : null);
    }

    /// <summary>Whether a cell is a different number under each mark.</summary>
    public static bool IsAmbiguous(ReadOnlySpan<char> cell, out double underPoint, out double underComma) =>
        CellText.TryParse(cell, '.', out underPoint) & CellText.TryParse(cell, ',', out underComma) && underPoint != underComma;

    private static char Other(char mark) => mark == '.' ? ',' : '.';

    private static char? ProvedBy(ReadOnlySpan<char> cell) =>
        (CellText.TryParse(cell, '.', out _), CellText.TryParse(cell, ',', out _)) switch
        {
            (true, false) => '.',
            (false, true) => ',',
            _ => null,
        };

    private static char? ProvedByOtherColumns(Sheet sheet, int[] rows)
    {
        char? found = null;
        foreach (int row in rows.Take(RowsOfEvidence))
        {
            for (int column = 0; column < Math.Min(sheet.WidthOf(row), RowsOfEvidence); column++)
            {
                if (ProvedBy(sheet[row, column]) is { } proved)
                {
                    if (found == Other(proved))
                    {
                        return null;
                    }

                    found = proved;
                }
            }
        }

        return found;
    }
}
