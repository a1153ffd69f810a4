using PointMass.Data;
using PointMass.Draws;
using PointMass.Sampling;

namespace PointMass.Runs;

/// <summary>
/// Keeps a chain in its run's folder, and holds the chain's lock until it is disposed. A checkpoint is written only after the
/// draws that it counts. Later draws are dropped only by a chain that was restored exactly, and so makes them again.
/// </summary>
internal sealed class FileChainStore : IChainStore, IDisposable
{
    /// <summary>Waiting for the disk can cost seconds, which only a chain that would take longer to repeat is worth.</summary>
    private const double DurableAfterSeconds = 60;

    private readonly ChainLock chainLock;
    private readonly string drawsPath, checkpointPath;
    private readonly RowFormatter formatter;
    private string owner;
    private ChainWriter? writer;

    /// <summary>The bytes of the chain's file, after its preamble, that hold the draws of <see cref="Status"/>.</summary>
    private long drawBytes;

    /// <param name="folder">The run's folder.</param>
    /// <param name="settings">Its settings.</param>
    /// <param name="number">The chain's number, from 1.</param>
    /// <param name="recorded">What <c>run.json</c> says of the chain, which stands in for a lost checkpoint.</param>
    /// <exception cref="InputException">Another process has the chain, or its draws have been changed.</exception>
    public FileChainStore(RunFolder folder, RunSettings settings, int number, ChainStatus? recorded = null)
    {
        Number = number;
        (drawsPath, checkpointPath) = (folder.Draws(number), folder.Checkpoint(number));
        (owner, formatter) = (ChainProgress.OwnerOf(settings, number), new RowFormatter(settings.Columns.Count));
        chainLock = new ChainLock(folder, number);
        try
        {
            AtomicFile.DeleteLeftovers(drawsPath);
            AtomicFile.DeleteLeftovers(checkpointPath);
            if (Checkpoint.Read(checkpointPath, owner)?.Progress is { } progress)
            {
                RequireUnchanged(progress);
                (Status, drawBytes) = (progress.Status, progress.DrawBytes);
            }
            else if (ReadRows(settings) is { } rows)
            {
                Status = (recorded ?? ChainStatus.None) with { Iterations = (long)rows.Rows * settings.Thin };
                drawBytes = rows.Length;
            }
        }
        catch
        {
            chainLock.Dispose();
            throw;
        }
    }

    public int Number { get; }

    public ChainStatus? Status { get; private set; }

    /// <summary>If set, is also given each row, as rounded for the file. It is dropped if it cannot hold all of them.</summary>
    public RowBlocks? Mirror { get; set; }

    public bool TryRestore(RunSettings settings, IChain chain)
    {
        void ReadTuning(BinaryReader reader)
        {
            formatter.Restore(reader);
            chain.Restore(reader);
        }

        if (Checkpoint.Read(checkpointPath, owner) is not { } checkpoint || !checkpoint.TryReadTuning(chain.Stamp, ReadTuning))
        {
            return false;
        }

        (Status, drawBytes) = (checkpoint.Progress.Status, checkpoint.Progress.DrawBytes);
        Mirror = Mirror?.Count == Status.Iterations / settings.Thin ? Mirror : null;
        Continue(settings);
        return true;
    }

    public Restart? FindRestart(RunSettings settings)
    {
        if (Status is null || ReadRows(settings) is not { } rows)
        {
            (Status, drawBytes) = (null, 0);
            return null;
        }

        Checkpoint? checkpoint = Checkpoint.Read(checkpointPath, owner);
        string reason = checkpoint is not null ? "the saved tuning is from another version of PointMass"
            : File.Exists(checkpointPath) ? "the checkpoint is damaged or is another chain's"
            : "there is no checkpoint";
        (Status, drawBytes) = (Status with { Iterations = (long)rows.Rows * settings.Thin }, rows.Length);
        var next = new Segment(rows.Rows + 1, RunManifest.Version, reason);
        Segment[] segments = [.. Status.Segments.Where(segment => segment.FirstDraw < next.FirstDraw), next];
        return new Restart(Status with { Segments = segments }, checkpoint?.ReadPosition() ?? LastDraw(rows, settings.Columns));
    }

    public void Start(RunSettings settings, ReadOnlySpan<double> row)
    {
        formatter.Anchor(row);
        if (Status is not null)
        {
            Continue(settings);
            return;
        }

        chainLock.RequireHeld();
        writer =
            ChainWriter.Create(drawsPath, ChainPreamble.Of(settings, Number), StanCsv.Names(settings.Columns), formatter.Room);
        writer.BeforeWrite = chainLock.RequireHeld;
    }

    public void Append(Span<double> row)
    {
        writer!.Advance(formatter.Write(row, writer.Free));
        Mirror?.Add(row);
    }

    public void Save(IChain chain, ChainStatus status, bool stopping)
    {
        void WriteTuning(BinaryWriter state)
        {
            formatter.Save(state);
            chain.Save(state);
        }

        bool durable = status.WarmupSeconds + status.SamplingSeconds > DurableAfterSeconds;
        writer!.Flush(durable);
        var progress = new ChainProgress(owner, status, writer.Length, ChainWriter.TailChecksum(drawsPath, writer.Length) ?? 0);
        if (stopping)
        {
            // The times go in before the checkpoint, so that a chain whose checkpoint says it is done has them.
            Close(status);
        }

        try
        {
            Checkpoint.Write(checkpointPath, progress, chain.ReadPosition(), chain.Stamp, WriteTuning, durable);
        }
        catch (FileInUseException)
        {
            // The earlier checkpoint stays true, so all that a later resume loses is time.
        }

        (Status, drawBytes) = (status, progress.DrawBytes);
    }

    /// <summary>
    /// <c>run.json</c> has the new thinning by now, so the old checkpoint is no longer this run's. If this is cut short, the
    /// chain keeps whichever draws its file has, and warms up again for any more.
    /// </summary>
    public void Thin(RunSettings settings, int factor)
    {
        chainLock.RequireHeld();
        Checkpoint? checkpoint = Checkpoint.Read(checkpointPath, owner);
        drawBytes = ChainWriter.Thin(drawsPath, ChainPreamble.Of(settings, Number), factor);
        (owner, Mirror) = (ChainProgress.OwnerOf(settings, Number), Mirror?.Every(factor));
        Status = Status! with
        {
            Segments = [.. Status.Segments.Select(own => own with { FirstDraw = ((own.FirstDraw - 1) / factor) + 1 })],
        };
        checkpoint?.Write(checkpointPath, new(owner, Status, drawBytes, ChainWriter.TailChecksum(drawsPath, drawBytes) ?? 0));
    }

    /// <summary>Makes the file of a finished chain say so, if it was begun for more draws than the run now asks for.</summary>
    public void CloseIfDone(RunSettings settings)
    {
        if (ChainRunner.IsDone(this, settings) && !ChainPreamble.IsCurrent(drawsPath, settings))
        {
            Continue(settings);
            Close(Status!);
        }
    }

    public void Dispose()
    {
        writer?.Dispose();
        chainLock.Dispose();
    }

    private static DataArray[] LastDraw(ChainReader rows, DrawColumns columns)
    {
        double[] row = rows.ReadLastRow();
        return [.. columns.Variables.Select(kept => new DataArray(kept.Name, kept.Dimensions, kept.ValuesIn(row), rows.Path))];
    }

    private void Continue(RunSettings settings)
    {
        chainLock.RequireHeld();
        writer = ChainWriter.Continue(drawsPath, ChainPreamble.Of(settings, Number), drawBytes, formatter.Room);
        writer.BeforeWrite = chainLock.RequireHeld;
    }

    private void Close(ChainStatus status)
    {
        writer!.WriteAtEnd(StanCsv.Times(status.WarmupSeconds, status.SamplingSeconds));
        writer.Dispose();
        writer = null;
    }

    private void RequireUnchanged(ChainProgress progress)
    {
        if (ChainWriter.TailChecksum(drawsPath, progress.DrawBytes) != progress.TailChecksum)
        {
            throw new InputException(
                $"The checkpoint {checkpointPath} does not match {drawsPath}, which has been changed or cut short. Restore that "
                + "file, or delete the checkpoint and resume, which goes on from the draws that the file has.");
        }
    }

    /// <summary>The whole rows of the chain's file; null if it has none.</summary>
    /// <exception cref="InputException">The file is damaged, or has other columns.</exception>
    private ChainReader? ReadRows(RunSettings settings)
    {
        if (!File.Exists(drawsPath) || new ChainReader(drawsPath, settings.Columns.Count) is not { Rows: > 0 } rows)
        {
            return null;
        }

        return StanCsv.HasNames(drawsPath, settings.Columns) ? rows : throw new InputException(
            $"{drawsPath} does not have the columns of this run. Restore it, or move it away to sample that chain again.");
    }
}
