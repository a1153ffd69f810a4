using System.Text;

namespace PointMass.Draws;

/// <summary>A file was written, but could not take the place of its old version.</summary>
internal sealed class FileInUseException(string path, Exception cause) : IOException(
    $"{path} cannot be replaced. If it is open in another program, such as a spreadsheet, close it. ({cause.Message})", cause);

/// <summary>Replaces a file in one step, so that a reader or a crash sees the old one or the new one, whole.</summary>
internal static class AtomicFile
{
    private const string Suffix = ".partial";

    /// <summary>Windows does not replace a file that is open. A reader or a virus scanner lets go within this many.</summary>
    private const int LongestWaitMilliseconds = 640;

    /// <param name="path">The file.</param>
    /// <param name="write">Writes its content.</param>
    /// <param name="durable">Whether to wait for the disk, so that the file also survives a loss of power.</param>
    /// <exception cref="FileInUseException">The old file stays.</exception>
    public static void Write(string path, Action<Stream> write, bool durable = false)
    {
        string partial = $"{path}.{Random.Shared.Next()}{Suffix}";
        try
        {
            using (var file = new FileStream(partial, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16))
            {
                write(file);
                file.Flush(durable);
            }

            Replace(partial, path);
        }
        catch (Exception failure)
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }

            if (failure is ArgumentOutOfRangeException { ParamName: "value" })
            {
                // This is how the framework reports a limit on the size of files.
                throw new IOException($"{path} has reached the largest size allowed.", failure);
            }

            throw;
        }
    }

    public static void WriteLines(string path, IEnumerable<string> lines) => Write(path, file =>
    {
        foreach (string line in lines)
        {
            file.Write(Encoding.UTF8.GetBytes(line + "\n"));
        }
    });

    /// <summary>Moves a file over another, and waits a little for whoever has that open.</summary>
    /// <exception cref="FileInUseException">Both stay as they were.</exception>
    public static void Replace(string source, string path)
    {
        for (int wait = 10; ; wait *= 2)
        {
            try
            {
                File.Move(source, path, overwrite: true);
                return;
            }
            catch (Exception cause) when (cause is IOException or UnauthorizedAccessException && File.Exists(source))
            {
                Thread.Sleep(wait <= LongestWaitMilliseconds ? wait : throw new FileInUseException(path, cause));
            }
        }
    }

    /// <summary>The file that a killed writer left this one in place of; null if it is no such leftover.</summary>
    public static string? TargetOf(string path) =>
        path.EndsWith(Suffix, StringComparison.Ordinal) && Path.GetExtension(path[..^Suffix.Length]) is ['.', _, ..] number
        && number[1..].All(char.IsAsciiDigit)
            ? path[..^(Suffix.Length + number.Length)]
            : null;

    /// <summary>Deletes what killed writers of a file left behind. The caller must be its only writer.</summary>
    public static void DeleteLeftovers(string path)
    {
        foreach (string partial in Directory.GetFiles(Path.GetDirectoryName(path)!, $"{Path.GetFileName(path)}.*{Suffix}"))
        {
            if (Path.GetFileName(TargetOf(partial)) == Path.GetFileName(path))
            {
                File.Delete(partial);
            }
        }
    }
}
