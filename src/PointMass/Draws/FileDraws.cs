namespace PointMass.Draws;

/// <summary>The draws in a run's folder, which may be unfinished or still growing.</summary>
internal sealed class FileDraws : IDraws
{
    /// <summary>64 MB of doubles.</summary>
    private const int PieceValues = 1 << 23;

    private readonly ChainReader[] chains;
    private readonly Lock reading = new();

    /// <summary>Takes the set of chains that, cut to the shortest of them, holds the most draws.</summary>
    /// <param name="folder">The run's folder, for messages.</param>
    /// <param name="paths">Each chain's file, which need not exist yet.</param>
    /// <param name="columns">What a row holds.</param>
    /// <param name="threads">The most threads to read with.</param>
    /// <exception cref="InputException">There are no draws, or a file is damaged.</exception>
    public FileDraws(string folder, string[] paths, DrawColumns columns, int threads)
    {
        Columns = columns;
        var all = new ChainReader[paths.Length];
        Workers.For(all.Length, threads, (_, i) => all[i] = new ChainReader(paths[i], Columns.Count));
        RowsByChain = Array.ConvertAll(all, chain => chain.Rows);
        DrawsPerChain = RowsByChain.Order().MaxBy(rows => (long)rows * all.Count(chain => chain.Rows >= rows));
        chains = Array.FindAll(all, chain => chain.Rows >= DrawsPerChain);
        if (DrawsPerChain == 0)
        {
            throw new InputException(
                $"{folder} has no draws yet: no chain has finished its warm-up. Wait, or resume the run.");
        }
    }

    public DrawColumns Columns { get; }

    /// <summary>The whole rows in every chain's file, those left out included.</summary>
    public IReadOnlyList<int> RowsByChain { get; }

    public int Chains => chains.Length;

    public int DrawsPerChain { get; }

    public int PieceWidth => Math.Max(1, PieceValues / (Chains * DrawsPerChain));

    /// <summary>The text of one chain's rows; the first of the chains taken is 0.</summary>
    public IEnumerable<string> Lines(int chain)
    {
        using var reader = new StreamReader(new FileStream(StanCsv.OpenToRead(chains[chain].Path), FileAccess.Read, 1 << 16));
        for (int row = -1; row < DrawsPerChain && reader.ReadLine() is { } line;)
        {
            if (!line.StartsWith('#') && row++ >= 0)
            {
                yield return line;
            }
        }
    }

    public void Read(int firstColumn, int width, double[] piece, int threads = 1)
    {
        lock (reading)
        {
            Workers.For(Chains, threads, (_, chain) =>
                chains[chain].CopyColumns(
                    firstColumn, width, DrawsPerChain, piece.AsSpan(chain * DrawsPerChain), Chains * DrawsPerChain));
        }
    }
}
