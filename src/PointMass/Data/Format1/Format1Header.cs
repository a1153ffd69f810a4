namespace PointMass.Data;

/// <summary>Finds the row that names a sheet's columns, for <see cref="Format1Tables"/>.</summary>
internal sealed class Format1Header
{
    public const int RowsExamined = 200;

    private readonly Sheet sheet;
    private readonly int examined;

    public Format1Header(Sheet sheet)
    {
        this.sheet = sheet;
        examined = Math.Min(sheet.RowCount, RowsExamined);
        var body = FindBody();
        BodyWidth = UsualWidth(body);
        bool isNumbered = BodyWidth > 1 && CountsFromOne(body);
        Row = FindWords(isNumbered ? BodyWidth - 1 : BodyWidth) ?? FindNumberedHeadings();
        Offset = Row is { } row && isNumbered && sheet.WidthOf(row) == BodyWidth - 1 ? 1 : 0;
    }

    /// <summary>How many cells most rows of data fill.</summary>
    public int BodyWidth { get; }

    /// <summary>Null if no row looks like a header.</summary>
    public int? Row { get; }

    /// <summary>The column that the first heading names. R writes row numbers with no heading above them.</summary>
    public int Offset { get; }

    // The rows that hold numbers; or all rows, so that a wrong delimiter is seen to leave the lines whole.
    private List<int> FindBody()
    {
        List<int> filled = [], valued = [];
        for (int row = 0; row < examined; row++)
        {
            if (sheet.UsedWidthOf(row) > 0 && !sheet.IsComment(row))
            {
                filled.Add(row);
                if (sheet.HasValue(row))
                {
                    valued.Add(row);
                }
            }
        }

        return valued.Count * 3 >= filled.Count ? valued : filled;
    }

    private int UsualWidth(List<int> body)
    {
        Dictionary<int, int> counts = [];
        int usual = 1, best = 0;
        foreach (int row in body)
        {
            // A delimiter at the end of a line counts when it is the only one: it shows that a second cell is missing.
            int width = Math.Max(sheet.UsedWidthOf(row), Math.Min(2, sheet.WidthOf(row)));
            int count = counts[width] = counts.GetValueOrDefault(width) + 1;
            (usual, best) = count > best || (count == best && width > usual) ? (width, count) : (usual, best);
        }

        return usual;
    }

    private bool CountsFromOne(List<int> body)
    {
        for (int at = 0; at < body.Count; at++)
        {
            if (!CellText.TryParse(sheet[body[at], 0], '.', out double number) || number != at + 1)
            {
                return false;
            }
        }

        return body.Count > 1;
    }

    // Of the rows of words above the data, the one most like a list of names. A title has fewer, or stands apart.
    private int? FindWords(int width)
    {
        int? found = null;
        int best = 0;
        bool isApart = false;
        for (int row = 0; row < examined; row++)
        {
            if (sheet.UsedWidthOf(row) == 0)
            {
                isApart = true;
            }
            else if (sheet.HasValue(row))
            {
                if (found is not null && !sheet.IsComment(row) && sheet[row, 0] is not [.., ':'])
                {
                    return found;
                }
            }
            else if (sheet.WidthOf(row) >= width && Likeness(row) is var likeness and > 0
                && (likeness > best || (likeness == best && isApart)))
            {
                (found, best, isApart) = (row, likeness, false);
            }
        }

        return null;
    }

    private int Likeness(int row)
    {
        int likeness = 0;
        for (int column = 0; column < sheet.WidthOf(row); column++)
        {
            var cell = sheet[row, column];
            likeness += CellText.IsMissing(cell) ? 0 : !DataName.IsValid(cell) ? 2
                : Format1Tables.IsTimeHeading(cell.ToString()) ? 4 : 3;
        }

        return sheet.IsComment(row) ? Math.Min(likeness, 1) : likeness;
    }

    // A wide table, such as site,1990,1991,1992, or one that holds no numbers.
    private int? FindNumberedHeadings()
    {
        for (int row = 0; row < examined; row++)
        {
            if (sheet.UsedWidthOf(row) >= BodyWidth && !sheet.IsComment(row))
            {
                var first = sheet[row, 0];
                bool isHeading = first.IsEmpty
                    || (char.IsLetter(first[0]) && !CellText.IsMissing(first) && !CellText.IsNumber(first));
                return BodyWidth > 1 && isHeading ? row : null;
            }
        }

        return null;
    }
}
