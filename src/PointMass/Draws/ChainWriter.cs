using System.Text;
using Microsoft.Win32.SafeHandles;

namespace PointMass.Draws;

/// <summary>Appends lines to a chain's file. When a write fails, the file is cut back to its last whole line.</summary>
internal sealed class ChainWriter : IDisposable
{
    private const int BufferBytes = 1 << 17;
    private const int TailBytes = 4096;

    private readonly SafeFileHandle file;
    private readonly string path;
    private readonly int preamble;
    private readonly byte[] buffer;
    private int buffered;

    private ChainWriter(string path, int preamble, long length, int longestLine)
    {
        file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete);
        (this.path, this.preamble, Length) = (path, preamble, length);
        buffer = GC.AllocateUninitializedArray<byte>(BufferBytes + longestLine);
    }

    /// <summary>The bytes after the preamble that have reached the file.</summary>
    public long Length { get; private set; }

    /// <summary>Called before each write to the file, to throw if the file is no longer this writer's.</summary>
    public Action? BeforeWrite { get; set; }

    /// <summary>Where the next line is to be put.</summary>
    public Span<byte> Free => buffer.AsSpan(buffered);

    public static ChainWriter Create(string path, byte[] preamble, byte[] names, int longestLine)
    {
        AtomicFile.Write(path, file => file.Write([.. preamble, .. names]));
        return new ChainWriter(path, preamble.Length, names.Length, longestLine);
    }

    /// <summary>
    /// Drops what was written after the first <paramref name="length"/> bytes, and brings the preamble up to date.
    /// </summary>
    public static ChainWriter Continue(string path, byte[] preamble, long length, int longestLine)
    {
        int oldPreamble;
        using (SafeFileHandle old = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Read))
        {
            oldPreamble = StanCsv.ReadPreamble(old).Length;
            RandomAccess.SetLength(old, oldPreamble + length);
            if (oldPreamble == preamble.Length)
            {
                RandomAccess.Write(old, preamble, 0);
            }
        }

        bool isUpToDate = oldPreamble == preamble.Length || TryReplacePreamble(path, oldPreamble, preamble);
        return new ChainWriter(path, isUpToDate ? preamble.Length : oldPreamble, length, longestLine);
    }

    /// <summary>Keeps the last of each so many draws, under a new preamble. Returns the bytes after that.</summary>
    public static long Thin(string path, byte[] preamble, int factor)
    {
        long length = 0;
        AtomicFile.Write(path, copy =>
        {
            // The names are line 0.
            copy.Write(preamble);
            foreach (string line in File.ReadLines(path).Where(line => !line.StartsWith('#')).Where((_, at) => at % factor == 0))
            {
                copy.Write(Encoding.UTF8.GetBytes(line + "\n"));
            }

            length = copy.Position - preamble.Length;
        });
        return length;
    }

    /// <summary>The checksum of the end of a file's first <paramref name="length"/> bytes; null if it is shorter.</summary>
    public static uint? TailChecksum(string path, long length)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        using SafeFileHandle file = StanCsv.OpenToRead(path);
        byte[] tail = new byte[Math.Min(length, TailBytes)];
        long from = StanCsv.ReadPreamble(file).Length + length - tail.Length;
        return RandomAccess.Read(file, tail, from) == tail.Length ? Checksum.Of(tail) : null;
    }

    /// <summary>Takes the line that was put in <see cref="Free"/>.</summary>
    public void Advance(int bytes)
    {
        buffered += bytes;
        if (buffered >= BufferBytes)
        {
            Flush(durable: false);
        }
    }

    public void Flush(bool durable)
    {
        WriteAtEnd(buffer.AsSpan(0, buffered));
        Length += buffered;
        buffered = 0;
        if (durable)
        {
            RandomAccess.FlushToDisk(file);
        }
    }

    /// <summary>Writes text after the flushed lines without counting it as draws.</summary>
    public void WriteAtEnd(ReadOnlySpan<byte> text)
    {
        BeforeWrite?.Invoke();
        try
        {
            RandomAccess.Write(file, text, preamble + Length);
        }
        catch (Exception cause) when (cause is IOException or ArgumentOutOfRangeException)
        {
            // The second is how the framework reports a limit on the size of files.
            RandomAccess.SetLength(file, preamble + Length);
            throw new IOException(cause is IOException ? cause.Message : $"{path} has reached the largest size allowed.", cause);
        }
    }

    public void Dispose() => file.Dispose();

    /// <summary>False if a reader holds the file on Windows. An outdated preamble is no reason to stop sampling.</summary>
    private static bool TryReplacePreamble(string path, int oldLength, byte[] preamble)
    {
        try
        {
            AtomicFile.Write(path, copy =>
            {
                using FileStream old = File.OpenRead(path);
                old.Position = oldLength;
                copy.Write(preamble);
                old.CopyTo(copy);
            });
            return true;
        }
        catch (FileInUseException)
        {
            return false;
        }
    }
}
