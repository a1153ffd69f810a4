namespace PointMass.Data;

/// <summary>
/// Looks for a first or last row that passes for data in every way, except that it is the sum of all the others.
/// </summary>
internal static class HiddenTotals
{
    /// <summary>A few small counts add up to the next by chance. This many terms seldom do, and more hardly ever.</summary>
    private const int Suspicious = 3, Convincing = 5;

    /// <summary>
    /// Longer tables are added up only if the row exceeds its neighbours, as a sum of values of one sign would.
    /// </summary>
    private const int ShortTable = 10_000;

    /// <returns>The row to leave out, if something more than arithmetic shows it to be a total.</returns>
    public static int? Find(Sheet sheet, ColumnKinds kinds, int[] rows, RowDoubts doubts)
    {
        var sums = new RowSums(sheet, rows);
        foreach (int row in rows.Length > Suspicious ? (int[])[rows[^1], rows[0]] : [])
        {
            int terms = rows.Length <= ShortTable || Exceeds(sheet, row, kinds.Values, rows[1..20])
                ? sums.TermsOfSum(row, kinds.Values, 0, sheet.RowCount)
                : 0;
            if (terms < Suspicious)
            {
                continue;
            }

            if (kinds.Labels.Any(column => RowWords.IsSum(sheet[row, column]))
                || sums.TermsOfSum(row, kinds.Times, 0, sheet.RowCount) >= Suspicious)
            {
                return row;
            }

            if (terms >= Convincing || kinds.Times is [])
            {
                doubts.Keep(row, "holds the sum of all the other rows, but is kept as data. Delete it if it is a total.");
            }
        }

        return null;
    }

    private static bool Exceeds(Sheet sheet, int row, int[] columns, int[] others) => columns.Any(column =>
        Math.Abs(CellText.NumberOf(sheet[row, column]))
            > others.Select(other => Math.Abs(CellText.NumberOf(sheet[other, column]))).Where(double.IsFinite).Sum());
}
