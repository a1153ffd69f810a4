using System.Text;
using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>
/// The frame of a checkpoint: a signature, then sections that each have a name and a length, then a checksum of all that.
/// A reader passes over the sections that it does not know. Format 1 has no sections, and all of it is given as one.
/// </summary>
internal static class CheckpointFile
{
    public const string WholeOfFormat1 = "format 1";

    private const string Signature = "PointMass checkpoint 2", SignatureOfFormat1 = "PointMass checkpoint 1";

    public static void Write(string path, Dictionary<string, Action<BinaryWriter>> sections, bool durable) =>
        AtomicFile.Write(path, file =>
        {
            using var writer = new BinaryWriter(file, Encoding.UTF8, leaveOpen: true);
            writer.Write(Signature);
            foreach ((string name, Action<BinaryWriter> write) in sections)
            {
                writer.Write(name);
                writer.Write(0L);
                long start = file.Position;
                write(writer);
                long end = file.Position;
                file.Position = start - sizeof(long);
                writer.Write(end - start);
                file.Position = end;
            }

            file.Position = 0;
            writer.Write(Checksum.Of(file, file.Length));
        }, durable);

    /// <summary>The sections by name; none if the file is missing or damaged.</summary>
    public static Dictionary<string, ArraySegment<byte>> Read(string path)
    {
        byte[] bytes = File.Exists(path) ? ReadShared(path) : [];
        int content = bytes.Length - sizeof(uint);
        if (content <= 0 || Checksum.Of(bytes.AsSpan(0, content)) != BitConverter.ToUInt32(bytes, content))
        {
            return [];
        }

        return TryRead(new ArraySegment<byte>(bytes, 0, content), reader =>
        {
            var sections = new Dictionary<string, ArraySegment<byte>>();
            (string signature, Stream file) = (reader.ReadString(), reader.BaseStream);
            while (file.Position < content && signature is Signature or SignatureOfFormat1)
            {
                (string name, long length) = signature == Signature
                    ? (reader.ReadString(), reader.ReadInt64())
                    : (WholeOfFormat1, content - file.Position);
                sections[name] = new ArraySegment<byte>(bytes, (int)file.Position, checked((int)length));
                file.Position += length;
            }

            return sections;
        }) ?? [];
    }

    /// <summary>Reads a section; null if it is absent, or fails in any way to be what the reader expects.</summary>
    public static T? TryRead<T>(ArraySegment<byte> section, Func<BinaryReader, T?> read)
        where T : class
    {
        if (section.Array is null)
        {
            return null;
        }

        try
        {
            using var reader = new BinaryReader(new MemoryStream(section.Array, section.Offset, section.Count));
            return read(reader);
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            // Bytes that were meant for other code can make a reader throw anything, even that memory has run out.
            return null;
        }
    }

    private static byte[] ReadShared(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
        byte[] bytes = GC.AllocateUninitializedArray<byte>(checked((int)file.Length));
        file.ReadExactly(bytes);
        return bytes;
    }
}
