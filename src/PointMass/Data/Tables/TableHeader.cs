namespace PointMass.Data;

/// <summary>
/// Finds the row that names a sheet's columns, below any titles and comments, and which column each name is for.
/// </summary>
internal sealed class TableHeader
{
    public const int RowsExamined = 200;

    private readonly Sheet sheet;
    private readonly int examined;
    private readonly List<int> body;
    private readonly int? shortRow;

    public TableHeader(Sheet sheet)
    {
        (this.sheet, examined) = (sheet, Math.Min(sheet.RowCount, RowsExamined));
        List<int> filled = [.. Enumerable.Range(0, examined).Where(row => sheet.UsedWidthOf(row) > 0 && !sheet.IsComment(row))];
        List<int> valued = filled.FindAll(sheet.HasValue);

        // Without the rows that hold no numbers, a wrong delimiter would not be seen to leave most lines whole.
        HasValues = valued.Count * 3 >= filled.Count;
        body = HasValues ? valued : filled;

        BodyWidth = UsualWidth();
        int? words = FindWords(BodyWidth - 1);
        if (words is { } row && WidthOf(row) < BodyWidth && !HasRowNames(row))
        {
            (shortRow, words) = (row, FindWords(BodyWidth));
        }

        Row = FindNumberedHeadings(words) ?? words;
        if (Row is { } found)
        {
            var headings = Enumerable.Range(StartOf(found), WidthOf(found)).Select(column => NameOf(sheet[found, column]));
            Names = [.. HasRowNames(found) ? headings.Prepend("") : headings];
        }
    }

    /// <summary>How many cells most rows of data fill.</summary>
    public int BodyWidth { get; }

    /// <summary>Whether a fair share of the rows hold numbers.</summary>
    public bool HasValues { get; }

    /// <summary>Null if no row looks like a header.</summary>
    public int? Row { get; }

    /// <summary>
    /// The name of each column. R writes the names of rows with no heading above them, so the first may be empty.
    /// </summary>
    public IReadOnlyList<string> Names { get; } = [];

    /// <summary>A heading without the marks that comment it out, or that make it a vector in WinBUGS.</summary>
    public static string NameOf(ReadOnlySpan<char> heading)
    {
        heading = heading.TrimStart('#').TrimStart();
        return (heading is [.. var name, '[', ']'] ? name : heading is ['\'', .. var quoted, '\''] ? quoted : heading).ToString();
    }

    /// <summary>Whether numbers could head columns: years in order, or a count from 0 or 1.</summary>
    public static bool AreHeadings(double[] numbers)
    {
        double[] steps = Timeline.Steps(numbers);
        return steps.Length > 0 && (numbers.All(TimeColumn.IsYear)
            ? steps.All(step => step is > 0 and <= 25) || steps.All(step => step == -1)
            : numbers[0] is 0 or 1 && steps.All(step => step == 1));
    }

    /// <exception cref="InputException">The header has one name too few, and nothing shows which column lacks it.</exception>
    public void RequireNotShort()
    {
        if (shortRow is { } header && WidthOf(header) > 1 && !sheet.IsComment(header)
            && (Row is not { } full || (sheet.HasValue(full) && !IsNumberedHeadings(full))))
        {
            int row = body.FirstOrDefault(at => at > header && sheet.WidthOf(at) >= BodyWidth, header);
            throw new InputException(
                $"{sheet.PlaceOf(row)}: this row has {BodyWidth} cells, but the header on line {sheet.LineOf(header)} has "
                + $"{BodyWidth - 1} names, so it is not clear which column each names. Give every column a heading, "
                + "and put quotes round a cell that contains the separator, such as \"1,120\".");
        }
    }

    // The commonest, and of those the widest.
    private int UsualWidth()
    {
        // A delimiter at the end of a line counts when it is the only one: it shows that a second cell is missing.
        int[] widths = [.. body.Select(row => Math.Max(sheet.UsedWidthOf(row), Math.Min(2, sheet.WidthOf(row))))];
        Array.Sort(widths);
        int usual = 1;
        foreach (int width in widths)
        {
            usual = widths.AsSpan().Count(width) >= widths.AsSpan().Count(usual) ? width : usual;
        }

        return usual;
    }

    // numpy starts a header with "# ", which blanks make a cell of its own.
    private int StartOf(int row) =>
        sheet.Delimiter == DelimitedText.Blanks && sheet[row, 0] is "#" && sheet.WidthOf(row) > BodyWidth ? 1 : 0;

    private int WidthOf(int row) => sheet.WidthOf(row) - StartOf(row);

    private bool HasRowNames(int header) =>
        RowNames.AreIn(sheet, header, WidthOf(header), body.FindAll(row => row > header));

    // Of the rows of words above the data, the one most like a list of names. A title has fewer, or stands apart.
    private int? FindWords(int width)
    {
        int? found = null;
        int best = 0;
        bool isApart = false, startWithDigits = 2 * body.Count(StartsWithDigit) > body.Count;
        for (int row = 0; row < examined; row++)
        {
            if (sheet.UsedWidthOf(row) == 0)
            {
                isApart = true;
            }
            else if (sheet.HasValue(row))
            {
                // A title may hold a number too, as in "Latitude,24.1".
                if (found is not null && !sheet.IsComment(row) && sheet[row, 0] is not [.., ':']
                    && (StartsWithDigit(row) || !startWithDigits) && (row == body[^1] || 2 * sheet.WidthOf(row) > BodyWidth))
                {
                    return found;
                }
            }
            else if (WidthOf(row) >= width && Likeness(row) is var likeness and > 0
                && (likeness > best || (likeness == best && (isApart || sheet.IsComment(row)))))
            {
                (found, best, isApart) = (row, likeness, false);
            }
        }

        return found is not null && body.Exists(row => row > found && sheet.HasValue(row)) ? found : null;
    }

    private bool StartsWithDigit(int row) => sheet[row, 0] is [>= '0' and <= '9', ..];

    private int Likeness(int row)
    {
        int likeness = 0;
        for (int column = 0; column < Math.Min(sheet.WidthOf(row), BodyWidth + 1); column++)
        {
            var cell = sheet[row, column];
            int worth = CellText.IsMissing(cell) ? 0 : TimeHeading.Is(cell.ToString()) ? 8 : DataName.IsValid(cell) ? 6 : 4;
            likeness += column < BodyWidth ? worth : worth / 4;
        }

        // Blanks cut a title into words, which all look like names, but seldom into as many as there are columns.
        bool isSentence = sheet.Delimiter == DelimitedText.Blanks && WidthOf(row) > BodyWidth;
        return Math.Min(likeness, sheet.IsComment(row) ? (isSentence ? 1 : 2) : isSentence ? 3 : likeness);
    }

    // A wide table, such as site,1990,1991,1992, which may lie below a title or pandas's ",count,count,count".
    private int? FindNumberedHeadings(int? words)
    {
        int first = Enumerable.Range(0, examined).FirstOrDefault(
            row => !(row <= words) && sheet.UsedWidthOf(row) >= BodyWidth && !sheet.IsComment(row), -1);
        if (first < 0 || BodyWidth == 1)
        {
            return null;
        }

        if (words is { } title)
        {
            int names = Enumerable.Range(0, BodyWidth).Select(column => sheet[title, column].ToString())
                .Where(name => name != "").Distinct().Count();
            return names <= BodyWidth - 2 && IsNumberedHeadings(first) ? first : null;
        }

        return IsHeading(sheet[first, 0]) ? first : null;
    }

    private bool IsNumberedHeadings(int row) => IsHeading(sheet[row, 0]) && AreHeadings(
        [.. Enumerable.Range(0, sheet.WidthOf(row)).Select(column => CellText.NumberOf(sheet[row, column]))
            .Where(double.IsFinite)]);

    private static bool IsHeading(ReadOnlySpan<char> cell) => cell.IsEmpty || (char.IsLetter(cell[0]) && CellText.IsText(cell));
}
