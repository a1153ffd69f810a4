using PointMass.Draws;
using PointMass.Sampling;

namespace PointMass.Runs;

/// <summary>Keeps a chain in memory, for a fit that leaves the disk alone.</summary>
internal sealed class MemoryChainStore(int number, int width) : IChainStore
{
    private byte[] state = [];

    public int Number => number;

    public ChainStatus? Status { get; private set; }

    public RowBlocks Rows { get; private set; } = new(width);

    public void Start(RunSettings settings, ReadOnlySpan<double> row)
    {
    }

    public bool TryRestore(RunSettings settings, IChain chain)
    {
        using var reader = new BinaryReader(new MemoryStream(state));
        chain.Restore(reader);
        return true;
    }

    public Restart? FindRestart(RunSettings settings) => null;

    public void Append(Span<double> row) => Rows.Add(row);

    public void Thin(RunSettings settings, int factor) => Rows = Rows.Every(factor);

    public void Save(IChain chain, ChainStatus status, bool stopping)
    {
        Status = status;

        // Nothing here outlives a crash, so only the state at which the chain stops is of any use.
        if (stopping)
        {
            var stream = new MemoryStream();
            using var writer = new BinaryWriter(stream);
            chain.Save(writer);
            state = stream.ToArray();
        }
    }
}
