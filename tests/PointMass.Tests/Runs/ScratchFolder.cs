namespace PointMass.Tests.Runs;

/// <summary>A temporary folder that is deleted with all in it.</summary>
internal sealed class ScratchFolder : IDisposable
{
    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("pointmass-");

    public string this[string name] => Path.Combine(root.FullName, name);

    /// <summary>The text of a run's chains without the times, which differ from run to run.</summary>
    public static string[] DrawsOf(string run) =>
    [
        .. Directory.GetFiles(run, "chain-*.csv").Order(StringComparer.Ordinal).SelectMany(File.ReadLines)
            .Select(line => line.Contains(" seconds ", StringComparison.Ordinal) ? "# time" : line),
    ];

    /// <summary>The lines of one chain's file that hold draws.</summary>
    public static string[] RowsOf(string path) =>
        File.Exists(path) ? [.. File.ReadLines(path).Where(line => !line.StartsWith('#')).Skip(1)] : [];

    public string Write(string name, string content)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], content);
        return this[name];
    }

    public void Dispose() => root.Delete(recursive: true);
}
