using PointMass.Numerics;

namespace PointMass.Symbolic;

/// <summary>
/// The elements of a symmetric matrix that may not be zero, on and below its diagonal. They are numbered row by row. Immutable.
/// </summary>
/// <param name="Columns">For each row, in rising order and ending with the diagonal.</param>
internal sealed record LowerPattern(int[][] Columns)
{
    public int Size => Columns.Length;

    public int Count { get; } = Columns.Sum(row => row.Length);

    public IEnumerable<(int Row, int Column)> Elements => Columns.SelectMany((row, i) => row.Select(column => (i, column)));

    public static LowerPattern Dense(int size) =>
        new([.. Enumerable.Range(1, size).Select(length => Enumerable.Range(0, length).ToArray())]);

    /// <summary>For each row, the other columns on both sides of the diagonal.</summary>
    public int[][] Neighbours()
    {
        var neighbours = Array.ConvertAll(Columns, row => row[..^1].ToList());
        foreach (var (row, column) in Elements.Where(element => element.Row != element.Column))
        {
            neighbours[column].Add(row);
        }

        return Array.ConvertAll(neighbours, row => row.ToArray());
    }

    public TileLayout Layout() => new(Array.ConvertAll(Columns, row => row[0]));

    /// <summary>Each element's index in a layout.</summary>
    public int[] PlacesIn(TileLayout layout) => [.. Elements.Select(element => layout.IndexOf(element.Row, element.Column))];

    /// <summary>With each row filled from its first column on, as in the Cholesky factor.</summary>
    public LowerPattern Filled() => new([.. Columns.Select((row, i) => Enumerable.Range(row[0], i - row[0] + 1).ToArray())]);
}
