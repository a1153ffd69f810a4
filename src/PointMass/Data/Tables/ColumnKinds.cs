namespace PointMass.Data;

/// <summary>What each column of a sheet mostly holds, against which a row can be seen to be unlike the others.</summary>
internal sealed class ColumnKinds
{
    private const int RowsExamined = 200;

    private readonly Sheet sheet;
    private readonly TimeUnit[] units;
    private readonly int[] usualLengths;
    private readonly bool[] areNumbers;

    /// <param name="sheet">The cells.</param>
    /// <param name="first">The row below the header.</param>
    /// <param name="names">The columns' names.</param>
    public ColumnKinds(Sheet sheet, int first, IReadOnlyList<string> names)
    {
        (this.sheet, units, usualLengths) = (sheet, new TimeUnit[names.Count], new int[names.Count]);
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
            units[column] = names.Count > 1 ? TimeColumn.UnitOf(cells, column == 0) : TimeUnit.None;
            areNumbers[column] = numbers > texts;
            usualLengths[column] = Sample.Length > 0 ? cells[Sample.Length / 2].Length : 0;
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

        return (cell.Length == usualLengths[column] && cell is [>= '0' and <= '9', .., >= '0' and <= '9'])
            || units[column] switch
            {
                TimeUnit.Month when TimeText.MonthOf(cell) > 0 => true,
                TimeUnit.Date when TimeText.IsDate(cell) || !double.IsNaN(TimeText.NumberOf(cell)) => true,
                _ => cell.ContainsAnyInRange('0', '9') && RowWords.CountWords(cell) < 2 && !RowWords.MayBeSummary(cell)
                    && !RowWords.OpensNote(cell) && !IsSpanOfYears(cell),
            };
    }

    public bool HoldsNumbers(int column) => areNumbers[column];

    private bool IsSpanOfYears(ReadOnlySpan<char> cell) =>
        cell is ['1' or '2', _, _, _, '-' or '\u2013', '1' or '2', _, _, _] && !usualLengths.Contains(cell.Length);
}
