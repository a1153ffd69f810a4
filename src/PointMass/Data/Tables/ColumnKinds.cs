namespace PointMass.Data;

/// <summary>What each column of a sheet mostly holds, against which a row can be seen to be unlike the others.</summary>
internal sealed class ColumnKinds
{
    private const int RowsExamined = 200, LeastCount = 5;

    private readonly Sheet sheet;
    private readonly TimeUnit[] units;
    private readonly string[] usualCells;
    private readonly bool[] areNumbers;

    /// <param name="sheet">The cells.</param>
    /// <param name="first">The row below the header.</param>
    /// <param name="names">The columns' names.</param>
    public ColumnKinds(Sheet sheet, int first, IReadOnlyList<string> names)
    {
        (this.sheet, units, usualCells) = (sheet, new TimeUnit[names.Count], new string[names.Count]);
        areNumbers = new bool[names.Count];
        int[] filled = [.. Enumerable.Range(first, sheet.RowCount - first)
            .Where(row => sheet.UsedWidthOf(row) > 0 && !sheet.IsComment(row)).Take(RowsExamined)];
        int[] likely = Array.FindAll(filled, row => sheet.HasValue(row) && !RowWords.OpensNote(sheet[row, 0])
            && !Enumerable.Range(0, names.Count).Any(column => RowWords.IsSummary(sheet[row, column])));
        Sample = likely.Length > 0 ? likely : filled;
        List<int> times = [], labels = [], values = [];
        for (int column = 0; column < names.Count; column++)
        {
            var cells = new Column(names[column], sheet, column, Sample);
            int numbers = Sample.Count(row => CellText.IsNumber(sheet[row, column]));
            int texts = Sample.Count(row => CellText.IsText(sheet[row, column]));

            // Rows with no time need judging only if the column has neighbours, whose values they could hold.
            units[column] = names.Count == 1 || HasUnnamedGaps(cells) ? TimeUnit.None
                : column == 0 && NumbersRows(cells) ? TimeUnit.Step
                : TimeColumn.UnitOf(cells, column == 0);
            areNumbers[column] = numbers > texts;
            usualCells[column] = Sample.Length > 0 ? cells.TextAt(Sample.Length / 2) : "";
            (units[column] != TimeUnit.None ? times : texts > numbers ? labels : values).Add(column);
        }

        (Times, Labels, Values) = ([.. times], [.. labels], [.. values]);
    }

    /// <summary>The first rows that are likely to be data.</summary>
    public int[] Sample { get; }

    public int[] Times { get; }

    /// <summary>The columns of text.</summary>
    public int[] Labels { get; }

    /// <summary>The columns of numbers, and those that are empty so far.</summary>
    public int[] Values { get; }

    /// <summary>Whether a row has, in one of the <see cref="Times"/>, a time like the others there.</summary>
    public bool HasTime(int row, int column)
    {
        var cell = sheet[row, column];
        if (areNumbers[column])
        {
            return (!cell.IsEmpty && !cell.ContainsAnyExceptInRange('0', '9')) || !double.IsNaN(TimeText.NumberOf(cell));
        }

        return (cell.Length == usualCells[column].Length && cell is [>= '0' and <= '9', .., >= '0' and <= '9'])
            || units[column] switch
            {
                TimeUnit.Month when TimeText.MonthOf(cell) > 0 => true,
                TimeUnit.Date when TimeText.IsDate(cell) || !double.IsNaN(TimeText.NumberOf(cell)) => true,
                _ => Resembles(cell, usualCells[column]),
            };
    }

    public bool HoldsNumbers(int column) => areNumbers[column];

    // Dates that some rows lack, such as those of deaths, do not say whether a row is data.
    private static bool HasUnnamedGaps(Column cells)
    {
        int last = -1;
        for (int row = 0; row < cells.Length && !TimeHeading.Is(cells.Name); row++)
        {
            if (cells[row].Length >= 6 && TimeText.IsDate(cells[row]))
            {
                if (last >= 0 && row > last + 1 && CellText.IsMissing(cells[row - 1]))
                {
                    return true;
                }

                last = row;
            }
        }

        return false;
    }

    // 1, 2, 3, ... under any heading does the work of a time, apart from a first or last row that lacks its number.
    private static bool NumbersRows(Column cells)
    {
        double[] numbers =
            [.. Enumerable.Range(0, cells.Length).Select(row => CellText.NumberOf(cells[row])).Where(double.IsFinite)];
        return numbers.Length >= Math.Max(LeastCount, cells.Length - 3) && numbers[0] <= 1 && TableHeader.AreHeadings(numbers);
    }

    // For times in a spelling that cannot be read, or with a slip in them.
    private static bool Resembles(ReadOnlySpan<char> cell, string usual)
    {
        int words = RowWords.CountWords(cell), usualWords = RowWords.CountWords(usual);
        bool isSpanOfYears = cell is ['1' or '2', _, _, _, '-' or '\u2013', '1' or '2', _, _, _] && usual.Length != cell.Length;
        return cell is not [] && usual is not [] && cell.ContainsAnyInRange('0', '9')
            && char.IsAsciiDigit(cell[0]) == char.IsAsciiDigit(usual[0])
            && (words == usualWords ? cell.Count(' ') == usual.AsSpan().Count(' ') : words == 0)
            && !isSpanOfYears && !RowWords.MayBeSummary(cell) && !RowWords.OpensNote(cell);
    }
}
