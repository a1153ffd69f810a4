namespace PointMass.Numerics;

/// <summary>
/// Where the lower triangle of a symmetric matrix is kept, in <see cref="Tiles"/>. Each row of tiles is one panel, from its first
/// that is not zero to the diagonal. The factor, and the part of the inverse that gradients need, fit in the same space.
/// Immutable.
/// </summary>
internal sealed class TileLayout : IFactorLayout
{
    // Rough processor cycles.
    private const double WorkOfProduct = 60, WorkOfDiagonal = 350;

    private readonly int[] firstTiles, starts;
    private readonly Lazy<int[][]> below;

    /// <param name="firstColumns">For each row, the first column that may not be zero.</param>
    public TileLayout(int[] firstColumns)
    {
        Size = firstColumns.Length;
        firstTiles = [.. firstColumns.Chunk(Tiles.Side).Select(rows => rows.Min() / Tiles.Side)];
        starts = new int[Count];
        var heights = new long[Count + 1];
        for (int row = 0; row < Count; row++)
        {
            starts[row] = (int)TileCount - firstTiles[row];
            TileCount += row - firstTiles[row] + 1;
            heights[firstTiles[row]]++;
            heights[row]--;
        }

        for (int column = 0; column < Count; column++)
        {
            heights[column + 1] += heights[column];
            Work += WorkOfDiagonal + (WorkOfProduct * heights[column] * (heights[column] + 5) / 2);
        }

        below = new(ListColumns);
    }

    public int Size { get; }

    /// <summary>Its rows of tiles.</summary>
    public int Count => firstTiles.Length;

    public long TileCount { get; }

    public int PaddedSize => Count * Tiles.Side;

    /// <summary>Rough processor cycles to factorise it. Inverting takes twice as many again.</summary>
    public double Work { get; }

    public double WorkOfSystem => Work + (2 * WorkOfSolve) + (10.0 * TileCount);

    public double WorkOfSolve => (10.0 * TileCount) + (50.0 * Count);

    /// <summary>For each column of tiles, the rows below the diagonal that reach it.</summary>
    public int[][] Below => below.Value;

    public static TileLayout Dense(int size) => new(new int[size]);

    public int FirstTile(int row) => firstTiles[row];

    public int StartOfTile(int row, int column) => (starts[row] + column) * Tiles.Length;

    public IFactor NewFactor() => new TileFactor(this);

    public int IndexOf(int a, int b)
    {
        var (row, column) = (Math.Max(a, b), Math.Min(a, b));
        return StartOfTile(row / Tiles.Side, 0) + (column * Tiles.Side) + (row % Tiles.Side);
    }

    private int[][] ListColumns()
    {
        var columns = Array.ConvertAll(firstTiles, _ => new List<int>());
        for (int row = 0; row < Count; row++)
        {
            for (int column = firstTiles[row]; column < row; column++)
            {
                columns[column].Add(row);
            }
        }

        return Array.ConvertAll(columns, rows => rows.ToArray());
    }
}
