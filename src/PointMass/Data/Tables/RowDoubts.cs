namespace PointMass.Data;

/// <summary>Collects warnings about rows that were kept. Rows with the same cause share one.</summary>
internal sealed class RowDoubts(Sheet sheet)
{
    private readonly OrderedDictionary<string, List<int>> rows = [];

    public IReadOnlyList<string> Warnings => [.. rows.Select(doubt =>
        $"{sheet.PlaceOf(doubt.Value[0])}: the row {sheet.Quote(doubt.Value[0])} {doubt.Key}"
        + (doubt.Value.Count > 1 ? $" See also {Quotation.OfLines([.. doubt.Value.Skip(1).Select(sheet.LineOf)])}." : ""))];

    /// <summary>Keeps a row as data, with a warning.</summary>
    /// <param name="row">The row.</param>
    /// <param name="cause">What follows "the row ..." in the warning.</param>
    public RowRole Keep(int row, string cause)
    {
        rows.TryAdd(cause, []);
        rows[cause].Add(row);
        return RowRole.Data;
    }

    public InputException Refuse(int row, string cause) => new($"{sheet.PlaceOf(row)}: the row {sheet.Quote(row)} {cause}");
}
