namespace PointMass.Cli.Slurm;

/// <summary>Finds programs as a shell does.</summary>
internal static class SearchPath
{
    /// <summary>The program's full path; null if no folder has it.</summary>
    /// <param name="program">Its name.</param>
    /// <param name="folders">As in the PATH variable.</param>
    public static string? Find(string program, string? folders) =>
        (folders ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.GetFullPath(Path.Combine(folder, program))).FirstOrDefault(File.Exists);
}
