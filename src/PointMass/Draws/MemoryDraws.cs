namespace PointMass.Draws;

/// <summary>One chain's rows in memory, in blocks, so that it can grow without copying.</summary>
internal sealed class RowBlocks(int width)
{
    private readonly int rowsPerBlock = Math.Clamp((1 << 19) / width, 1, 4096);
    private readonly List<double[]> blocks = [];

    public int Count { get; private set; }

    public void Add(ReadOnlySpan<double> row)
    {
        if (Count == blocks.Count * rowsPerBlock)
        {
            blocks.Add(GC.AllocateUninitializedArray<double>(rowsPerBlock * width));
        }

        row.CopyTo(blocks[^1].AsSpan(Count++ % rowsPerBlock * width));
    }

    /// <summary>The last of each so many rows.</summary>
    public RowBlocks Every(int factor)
    {
        var kept = new RowBlocks(width);
        for (int row = factor - 1; row < Count; row += factor)
        {
            kept.Add(blocks[row / rowsPerBlock].AsSpan(row % rowsPerBlock * width, width));
        }

        return kept;
    }

    /// <summary>Copies the first rows of some columns; column <c>i</c> of them starts at <c>i * stride</c>.</summary>
    public void CopyColumns(int firstColumn, int columns, int rows, Span<double> target, int stride)
    {
        for (int row = 0, height; row < rows; row += height)
        {
            (int block, int within) = Math.DivRem(row, rowsPerBlock);
            height = Math.Min(Math.Min(Tile.Height, rowsPerBlock - within), rows - row);
            Tile.Transpose(blocks[block].AsSpan((within * width) + firstColumn), width, height, columns, target[row..], stride);
        }
    }
}

/// <summary>Draws that are held in memory.</summary>
internal sealed class MemoryDraws(DrawColumns columns, IReadOnlyList<RowBlocks> chains) : IDraws
{
    public DrawColumns Columns => columns;

    public int Chains => chains.Count;

    public int DrawsPerChain { get; } = chains.Min(chain => chain.Count);

    public int PieceWidth => Math.Clamp((1 << 22) / Math.Max(1, Chains * DrawsPerChain), 1, 32);

    public void Read(int firstColumn, int width, double[] piece, int threads = 1) =>
        Workers.For(Chains, threads, (_, chain) =>
            chains[chain].CopyColumns(
                firstColumn, width, DrawsPerChain, piece.AsSpan(chain * DrawsPerChain), Chains * DrawsPerChain));
}
