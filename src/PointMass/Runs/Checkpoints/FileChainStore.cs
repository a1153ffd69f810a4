using PointMass.Draws;
using PointMass.Sampling;

namespace PointMass.Runs;

/// <summary>
/// Keeps a chain in its run's folder, and holds the chain's lock until it is disposed. A checkpoint is written only after
/// the draws that it counts, and going on from one drops any later draws, so a kill at any moment loses nothing but time.
/// </summary>
internal sealed class FileChainStore : IChainStore, IDisposable
{
    /// <summary>Waiting for the disk can cost seconds, which only a chain that would take longer to repeat is worth.</summary>
    private const double DurableAfterSeconds = 60;

    private readonly IDisposable chainLock;
    private readonly string drawsPath, checkpointPath, owner;
    private readonly RowFormatter formatter;
    private Checkpoint? checkpoint;
    private ChainWriter? writer;

    /// <exception cref="InputException">Another process has the chain, or its checkpoint is unusable.</exception>
    public FileChainStore(RunFolder folder, RunSettings settings, int number)
    {
        Number = number;
        (drawsPath, checkpointPath, owner) = (folder.Draws(number), folder.Checkpoint(number), OwnerOf(settings, number));
        formatter = new RowFormatter(settings.Columns.Count);
        chainLock = folder.Lock(number);
        try
        {
            AtomicFile.DeleteLeftovers(drawsPath);
            AtomicFile.DeleteLeftovers(checkpointPath);
            checkpoint = Checkpoint.Read(checkpointPath, owner);
            if (checkpoint is not null && ChainWriter.TailChecksum(drawsPath, checkpoint.DrawBytes) != checkpoint.TailChecksum)
            {
                throw Checkpoint.Unusable(checkpointPath, $"does not match {drawsPath}, which has been changed or cut short");
            }
        }
        catch
        {
            chainLock.Dispose();
            throw;
        }
    }

    public int Number { get; }

    public ChainStatus? Status => checkpoint?.Status;

    /// <summary>If set, is also given each row, as rounded for the file.</summary>
    public RowBlocks? Mirror { get; set; }

    /// <summary>Looks at a chain's checkpoint without taking its lock; null if it has none that can be used.</summary>
    public static ChainStatus? Peek(RunFolder folder, RunSettings settings, int number)
    {
        try
        {
            return Checkpoint.Read(folder.Checkpoint(number), OwnerOf(settings, number))?.Status;
        }
        catch (InputException)
        {
            return null;
        }
    }

    public void Start(RunSettings settings, ReadOnlySpan<double> row)
    {
        formatter.Anchor(row);
        writer =
            ChainWriter.Create(drawsPath, ChainPreamble.Of(settings, Number), StanCsv.Names(settings.Columns), formatter.Room);
    }

    public void Restore(RunSettings settings, IChain chain)
    {
        checkpoint = Checkpoint.Read(checkpointPath, owner, reader =>
        {
            formatter.Restore(reader);
            chain.Restore(reader);
        }) ?? throw Checkpoint.Unusable(checkpointPath, "has gone");
        writer = ChainWriter.Continue(drawsPath, ChainPreamble.Of(settings, Number), checkpoint.DrawBytes, formatter.Room);
    }

    public void Append(Span<double> row)
    {
        writer!.Advance(formatter.Write(row, writer.Free));
        Mirror?.Add(row);
    }

    public void Save(IChain chain, ChainStatus status, bool stopping)
    {
        bool durable = status.WarmupSeconds + status.SamplingSeconds > DurableAfterSeconds;
        writer!.Flush(durable);
        var next = new Checkpoint(owner, status, writer.Length, ChainWriter.TailChecksum(drawsPath, writer.Length) ?? 0);
        if (stopping)
        {
            // The times go in before the checkpoint, so that a chain whose checkpoint says it is done has them.
            writer.WriteAtEnd(StanCsv.Times(status.WarmupSeconds, status.SamplingSeconds));
            writer.Dispose();
            writer = null;
        }

        next.Write(checkpointPath, state =>
        {
            formatter.Save(state);
            chain.Save(state);
        }, durable);
        checkpoint = next;
    }

    public void Dispose()
    {
        writer?.Dispose();
        chainLock.Dispose();
    }

    private static string OwnerOf(RunSettings settings, int number) =>
        FormattableString.Invariant($"{settings.Seed} {number} {settings.Warmup} {settings.Thin} {settings.Columns.Count} ")
        + SamplerJson.NameOf(settings.Sampler);
}
