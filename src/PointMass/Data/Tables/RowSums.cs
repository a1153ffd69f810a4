namespace PointMass.Data;

/// <summary>Tests by arithmetic whether a row summarises others.</summary>
/// <param name="sheet">The cells.</param>
/// <param name="data">The rows that are plainly data, in order.</param>
internal sealed class RowSums(Sheet sheet, int[] data)
{
    private readonly Dictionary<int, Running> columns = [];

    /// <summary>
    /// If, in each of these columns that it fills, a row holds the sum of the other rows of data from <paramref name="from"/>
    /// up to <paramref name="to"/>: how many numbers other than zero were added. Otherwise 0.
    /// </summary>
    public int TermsOfSum(int row, int[] among, int from, int to) => Match(row, among, from, to, isMean: false);

    /// <summary>Whether a row holds the sums or the means of all the other rows of data.</summary>
    public bool SummarisesAll(int row, int[] among) =>
        TermsOfSum(row, among, 0, sheet.RowCount) > 0 || Match(row, among, 0, sheet.RowCount, isMean: true) > 2;

    private int Match(int row, int[] among, int from, int to, bool isMean)
    {
        int terms = 0, first = PlaceOf(from), end = PlaceOf(to);
        foreach (int column in among.Where(column => CellText.IsNumber(sheet[row, column])))
        {
            var running = columns.GetValueOrDefault(column) ?? (columns[column] = Accumulate(column));
            var cell = sheet[row, column];
            double value = CellText.TryParse(cell, running.Mark, out double read) ? read : CellText.NumberOf(cell);
            bool isAmong = row >= from && row < to && Array.BinarySearch(data, row) >= 0;
            double sum = running.Sums[end] - running.Sums[first] - (isAmong ? value : 0);
            int count = running.Counts[end] - running.Counts[first] - (isAmong ? 1 : 0);
            int nonzero = running.Nonzero[end] - running.Nonzero[first] - (isAmong && value != 0 ? 1 : 0);

            // The row is rounded to its last digit, and so may each term have been.
            double digit = cell.LastIndexOf(running.Mark) is >= 0 and int mark ? Math.Pow(10, mark + 1 - cell.Length) : 0;
            double slack = isMean ? digit / 2 : running.AreWhole ? 0 : digit == 0 && !isAmong ? 0.5
                : digit * Math.Sqrt(count) / 2;
            if (!(Math.Abs(value - (isMean ? sum / count : sum)) <= slack + (1e-9 * Math.Abs(value))))
            {
                return 0;
            }

            terms = Math.Max(terms, nonzero);
        }

        return terms;
    }

    private int PlaceOf(int row) => Array.BinarySearch(data, row) is var found and >= 0 ? found : ~Array.BinarySearch(data, row);

    private Running Accumulate(int column)
    {
        char mark = DecimalMark.Of(sheet, column, data) ?? '.';
        var (sums, counts, nonzero) = (new double[data.Length + 1], new int[data.Length + 1], new int[data.Length + 1]);
        bool areWhole = true;
        for (int at = 0; at < data.Length; at++)
        {
            bool isNumber = CellText.TryParse(sheet[data[at], column], mark, out double value) && double.IsFinite(value);
            value = isNumber ? value : 0;
            sums[at + 1] = sums[at] + value;
            counts[at + 1] = counts[at] + (isNumber ? 1 : 0);
            nonzero[at + 1] = nonzero[at] + (value != 0 ? 1 : 0);
            areWhole &= double.IsInteger(value);
        }

        return new(mark, sums, counts, nonzero, areWhole);
    }

    private sealed record Running(char Mark, double[] Sums, int[] Counts, int[] Nonzero, bool AreWhole);
}
