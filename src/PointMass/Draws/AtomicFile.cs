namespace PointMass.Draws;

/// <summary>Replaces a file in one step, so that a reader or a crash sees the old one or the new one, whole.</summary>
internal static class AtomicFile
{
    public const string Suffix = ".partial";

    /// <param name="path">The file.</param>
    /// <param name="write">Writes its content.</param>
    /// <param name="durable">Whether to wait for the disk, so that the file also survives a loss of power.</param>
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

            File.Move(partial, path, overwrite: true);
        }
        catch
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }

            throw;
        }
    }

    /// <summary>Deletes what killed writers of a file left behind. The caller must be its only writer.</summary>
    public static void DeleteLeftovers(string path)
    {
        foreach (string partial in Directory.GetFiles(Path.GetDirectoryName(path)!, $"{Path.GetFileName(path)}.*{Suffix}"))
        {
            File.Delete(partial);
        }
    }
}
