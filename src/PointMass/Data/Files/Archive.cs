using System.IO.Compression;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;
using Crc32 = System.IO.Hashing.Crc32;

namespace PointMass.Data;

/// <summary>Unpacks a data file from gzip, bzip2, xz or zip.</summary>
internal static class Archive
{
    /// <summary>The file inside, with its name; null if the bytes are not packed, or are a workbook.</summary>
    /// <exception cref="InputException">It is damaged, too large, or a zip that does not hold one data file.</exception>
    public static (byte[] Bytes, string Name)? Unpack(byte[] bytes, string name, string path)
    {
        try
        {
            string inner = Path.GetExtension(name).ToUpperInvariant() is ".GZ" or ".BZ2" or ".XZ"
                ? Path.GetFileNameWithoutExtension(name)
                : name;
            return bytes switch
            {
                [0x1F, 0x8B, ..] => (Gunzip(bytes, path), inner),
                [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, 0x59, ..] => (Bunzip(bytes, path), inner),
                [0xFD, 0x37, 0x7A, 0x58, 0x5A, 0, ..] => (Unxz(bytes, path), inner),
                [0x50, 0x4B, 3, 4, ..] => Unzip(bytes, path),
                _ => null,
            };
        }
        catch (Exception cause) when (cause is not InputException)
        {
            // Damaged data surface as nearly any exception of the decoders.
            throw new InputException(
                $"{path}: this compressed file is damaged, cut short or has a password. Copy or save it again.", cause);
        }
    }

    // The decoder takes a file that is cut short for a whole one. Its last four bytes give the size of its last member.
    private static byte[] Gunzip(byte[] bytes, string path)
    {
        byte[] content = ReadAll(new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress), path);
        uint size = BitConverter.ToUInt32(bytes.AsSpan(^4)), check = BitConverter.ToUInt32(bytes.AsSpan(^8));
        return size == content.Length || (size < content.Length && Crc32.HashToUInt32(content.AsSpan(^(int)size)) == check)
            ? content
            : throw new EndOfStreamException();
    }

    private static byte[] Bunzip(byte[] bytes, string path) => ReadAll(
        BZip2Stream.Create(
            new MemoryStream(bytes), SharpCompress.Compressors.CompressionMode.Decompress, decompressConcatenated: true),
        path);

    private static byte[] Unxz(byte[] bytes, string path) => ReadAll(new XZStream(new MemoryStream(bytes)), path);

    private static (byte[], string)? Unzip(byte[] bytes, string path)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        if (archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase)
            || entry.FullName is "[Content_Types].xml" or "mimetype"))
        {
            return null;
        }

        ZipArchiveEntry[] files = [.. archive.Entries.Where(entry => entry.Name is not ("" or ['.', ..])
            && !entry.Name.StartsWith("readme", StringComparison.OrdinalIgnoreCase)
            && !entry.Name.StartsWith("licen", StringComparison.OrdinalIgnoreCase))];
        return files is [var only] ? (ReadAll(only.Open(), path), only.Name) : throw new InputException(files is []
            ? $"{path}: this zip holds no data file."
            : $"{path}: this zip holds {files.Length} files, such as {Quotation.Of(files[0].Name)} and "
                + $"{Quotation.Of(files[1].Name)}. Unpack it, and name the ones to use.");
    }

    private static byte[] ReadAll(Stream packed, string path)
    {
        using (packed)
        {
            using var content = new MemoryStream();
            var block = new byte[1 << 16];
            for (int count; (count = packed.Read(block, 0, block.Length)) > 0;)
            {
                if (content.Length + count > TextFile.MaxBytes)
                {
                    throw new InputException($"{path}: unpacked, it is larger than the limit of {TextFile.MaxBytes >> 20} MB. "
                        + "Keep only what the model uses.");
                }

                content.Write(block, 0, count);
            }

            return content.ToArray();
        }
    }
}
