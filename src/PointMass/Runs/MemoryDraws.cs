using System.Runtime.CompilerServices;

namespace PointMass.Runs;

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

    /// <summary>Copies the first rows of some columns; column <c>i</c> of them starts at <c>i * stride</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyColumns(int firstColumn, int columns, int rows, Span<double> target, int stride)
    {
        // A few rows at a time, so that both the lines read and the lines written stay in the cache.
        const int Tile = 16;
        for (int row = 0; row < rows;)
        {
            (int block, int within) = Math.DivRem(row, rowsPerBlock);
            int height = Math.Min(Math.Min(Tile, rowsPerBlock - within), rows - row);
            double[] source = blocks[block];
            for (int column = 0; column < columns; column++)
            {
                Span<double> stretch = target.Slice((column * stride) + row, height);
                for (int i = 0, from = (within * width) + firstColumn + column; i < stretch.Length; i++, from += width)
                {
                    stretch[i] = source[from];
                }
            }

            row += height;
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
            chains[chain].CopyColumns(firstColumn, width, DrawsPerChain, piece.AsSpan(chain * DrawsPerChain), Chains * DrawsPerChain));
}
