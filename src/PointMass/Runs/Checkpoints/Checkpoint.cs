using System.Runtime.InteropServices;
using PointMass.Data;

namespace PointMass.Runs;

/// <summary>
/// A chain's checkpoint. Its progress and its position mean the same to every later version. Its tuning is a cache: it lets the
/// code that wrote it go on bit for bit, and any other code does without.
/// </summary>
internal sealed class Checkpoint
{
    public const string ProgressSection = "progress", PositionSection = "position", TuningSection = "tuning";

    private readonly Dictionary<string, ArraySegment<byte>> sections;

    private Checkpoint(ChainProgress progress, Dictionary<string, ArraySegment<byte>> sections) =>
        (Progress, this.sections) = (progress, sections);

    public ChainProgress Progress { get; }

    /// <summary>Null if there is none, or it is damaged, or it is not this chain's.</summary>
    public static Checkpoint? Read(string path, string owner)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        var sections = CheckpointFile.Read(path);
        ChainProgress? progress = CheckpointFile.TryRead(sections.GetValueOrDefault(ProgressSection), ChainProgress.Read)
            ?? CheckpointFile.TryRead(sections.GetValueOrDefault(CheckpointFile.WholeOfFormat1), ChainProgress.ReadFormat1);
        return progress?.Owner == owner ? new Checkpoint(progress, sections) : null;
    }

    public static void Write(
        string path, ChainProgress progress, IReadOnlyList<DataArray> position, string stamp, Action<BinaryWriter> writeTuning,
        bool durable)
    {
        void WriteStamped(BinaryWriter writer)
        {
            writer.Write(stamp);
            writeTuning(writer);
        }

        var sections = new Dictionary<string, Action<BinaryWriter>>
        {
            [ProgressSection] = progress.Write,
            [PositionSection] = writer => Write(writer, position),
            [TuningSection] = WriteStamped,
        };
        CheckpointFile.Write(path, sections, durable);
    }

    /// <summary>Writes it again with other progress.</summary>
    public void Write(string path, ChainProgress progress) => CheckpointFile.Write(
        path,
        sections.ToDictionary(
            section => section.Key,
            section => section.Key == ProgressSection
                ? progress.Write
                : new Action<BinaryWriter>(writer => writer.Write(section.Value))),
        durable: false);

    /// <summary>Whether the tuning has this stamp and was read to its end. If not, what was read into is of no use.</summary>
    public bool TryReadTuning(string stamp, Action<BinaryReader> read) =>
        CheckpointFile.TryRead(sections.GetValueOrDefault(TuningSection), reader =>
        {
            if (reader.ReadString() != stamp)
            {
                return null;
            }

            read(reader);
            return reader.BaseStream.Position == reader.BaseStream.Length ? this : null;
        }) is not null;

    /// <summary>The unobserved stochastic variables by name; null if the checkpoint has none, as in format 1.</summary>
    public DataArray[]? ReadPosition() => CheckpointFile.TryRead(sections.GetValueOrDefault(PositionSection), reader =>
    {
        var position = new DataArray[reader.ReadInt32()];
        for (int i = 0; i < position.Length; i++)
        {
            string name = reader.ReadString();
            int[] dimensions = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadInt32())];
            position[i] = new DataArray(name, dimensions, ReadNumbers(reader), "a checkpoint");
        }

        return position;
    });

    private static void Write(BinaryWriter writer, IReadOnlyList<DataArray> position)
    {
        writer.Write(position.Count);
        foreach (DataArray array in position)
        {
            writer.Write(array.Name);
            writer.Write(array.Dimensions.Length);
            Array.ForEach(array.Dimensions, writer.Write);
            writer.Write(array.Values.Length);
            writer.Write(MemoryMarshal.AsBytes(array.Values.AsSpan()));
        }
    }

    /// <summary>Every platform that .NET runs on is little-endian.</summary>
    private static double[] ReadNumbers(BinaryReader reader)
    {
        var numbers = new double[reader.ReadInt32()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(numbers.AsSpan()));
        return numbers;
    }
}
