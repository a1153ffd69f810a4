using System.Text;
using PointMass.Draws;
using PointMass.Moves;

namespace PointMass.Runs;

/// <summary>How far a chain has come since its warm-up.</summary>
/// <param name="Iterations">Iterations after warm-up, kept or not.</param>
/// <param name="WarmupSeconds">The time that warm-up took.</param>
/// <param name="SamplingSeconds">The time that those iterations took.</param>
/// <param name="Moves">The chain's schedule, and how it has fared.</param>
internal sealed record ChainStatus(
    long Iterations, double WarmupSeconds, double SamplingSeconds, IReadOnlyList<MoveSummary> Moves);

/// <summary>The head of a checkpoint file. The chain's own state follows it, and a checksum of both ends the file.</summary>
/// <param name="Owner">Names the run and the chain, so that another's checkpoint is not taken for its own.</param>
/// <param name="Status">How far the chain had come.</param>
/// <param name="DrawBytes">The length of the chain's file at that time, without the preamble.</param>
/// <param name="TailChecksum">The checksum of the last of those bytes.</param>
internal sealed record Checkpoint(string Owner, ChainStatus Status, long DrawBytes, uint TailChecksum)
{
    private const string Signature = "PointMass checkpoint 1";

    public void Write(string path, Action<BinaryWriter> writeState, bool durable) => AtomicFile.Write(path, file =>
    {
        using var writer = new BinaryWriter(file, Encoding.UTF8, leaveOpen: true);
        WriteHead(writer);
        writeState(writer);
        file.Position = 0;
        writer.Write(Checksum.Of(file, file.Length));
    }, durable);

    /// <summary>Reads the head, and the state if asked to; null if there is no checkpoint.</summary>
    /// <exception cref="InputException">It is damaged, or is not this chain's.</exception>
    public static Checkpoint? Read(string path, string owner, Action<BinaryReader>? readState = null)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
        using var reader = new BinaryReader(file);
        long content = file.Length - sizeof(uint);
        if (content <= 0 || Checksum.Of(file, content) != reader.ReadUInt32())
        {
            throw Unusable(path, "is damaged");
        }

        file.Position = 0;
        try
        {
            Checkpoint head = ReadHead(reader);
            if (head.Owner != owner)
            {
                throw Unusable(path, "belongs to another chain or to other settings");
            }

            readState?.Invoke(reader);
            return readState is null || file.Position == content ? head : throw new InvalidDataException();
        }
        catch (Exception cause) when (cause is not (InputException or OutOfMemoryException))
        {
            // The checksum holds, so the bytes are as they were written, but not by this program.
            throw Unusable(path, "was written by another version of PointMass", cause);
        }
    }

    public static InputException Unusable(string path, string reason, Exception? cause = null) => new(
        $"The checkpoint {path} {reason}. The draws so far can still be summarised and exported. To go on, delete the "
        + "checkpoint and resume: that chain is then sampled again from its seed.", cause);

    private static Checkpoint ReadHead(BinaryReader reader)
    {
        if (reader.ReadString() != Signature)
        {
            throw new InvalidDataException();
        }

        string owner = reader.ReadString();
        var moves = new MoveSummary[reader.ReadInt32()];
        for (int i = 0; i < moves.Length; i++)
        {
            moves[i] =
                new(reader.ReadString(), reader.ReadString(), reader.ReadString(), reader.ReadDouble(), reader.ReadDouble());
        }

        var status = new ChainStatus(reader.ReadInt64(), reader.ReadDouble(), reader.ReadDouble(), moves);
        return new Checkpoint(owner, status, reader.ReadInt64(), reader.ReadUInt32());
    }

    private void WriteHead(BinaryWriter writer)
    {
        writer.Write(Signature);
        writer.Write(Owner);
        writer.Write(Status.Moves.Count);
        foreach (MoveSummary move in Status.Moves)
        {
            writer.Write(move.Name);
            writer.Write(move.Target);
            writer.Write(move.Settings);
            writer.Write(move.UsesPerIteration);
            writer.Write(move.Acceptance);
        }

        writer.Write(Status.Iterations);
        writer.Write(Status.WarmupSeconds);
        writer.Write(Status.SamplingSeconds);
        writer.Write(DrawBytes);
        writer.Write(TailChecksum);
    }
}
