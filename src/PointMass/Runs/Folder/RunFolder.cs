using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>The names of the files in a run's folder.</summary>
internal sealed class RunFolder(string path)
{
    public const string ModelFile = "model.bug";

    /// <summary>What commands derive from the draws.</summary>
    private static readonly string[] Derived =
    [
        "summary.csv", "report.html", "draws.csv", "draws.npy", "draws.names.txt", "predictive.csv", "loglik.csv",
        GroupOutcome.FileName,
    ];

    public string Path => path;

    public string Manifest => PathOf("run.json");

    /// <summary>The manifest's name while the run is being made or deleted, and so lacks some of its files.</summary>
    public string PendingManifest => PathOf("run.pending");

    public string Summary => PathOf("summary.csv");

    public string Report => PathOf("report.html");

    public string Checkpoints => PathOf("checkpoints");

    public string Draws(int chain) => PathOf($"chain-{chain}.csv");

    public string Checkpoint(int chain) => System.IO.Path.Combine(Checkpoints, $"chain-{chain}.bin");

    public string LockFile(int chain) => System.IO.Path.Combine(Checkpoints, $"chain-{chain}.lock");

    public string PathOf(string name) => System.IO.Path.Combine(path, name);

    /// <summary>The files that a run cannot do without, other than its manifest.</summary>
    public IEnumerable<string> NeededFiles(RunManifest run) =>
    [
        .. Enumerable.Range(1, run.Settings.Chains).SelectMany(chain => new[] { Checkpoint(chain), Draws(chain) }),
        .. run.Inputs.Paths.Select(PathOf),
    ];

    /// <summary>Every file that a run may have, by its exact name. Anything else in the folder is the user's.</summary>
    public IEnumerable<string> OwnFiles(RunManifest run) =>
    [
        .. Derived.Select(PathOf), .. ResultFiles.In(path), .. DrawExport.CodaPaths(PathOf("coda"), run.Settings.Chains),
        .. NeededFiles(run),
    ];

    /// <exception cref="InputException">There are no draws, or a file is damaged.</exception>
    public FileDraws ReadDraws(RunSettings settings, int threads = 1) =>
        new(path, [.. Enumerable.Range(1, settings.Chains).Select(Draws)], settings.Columns, threads);

    /// <summary>The draws of the longest chain.</summary>
    public int MostRows(RunSettings settings) =>
        Enumerable.Range(1, settings.Chains).Max(chain => new ChainReader(Draws(chain), settings.Columns.Count).Rows);

    /// <exception cref="InputException">
    /// Writing to <paramref name="destination"/> would destroy a file that the run needs.
    /// </exception>
    public void RequireSpare(string destination, RunManifest run)
    {
        IEnumerable<string> needed = [Manifest, Summary, .. NeededFiles(run)];
        if (string.IsNullOrWhiteSpace(destination)
            || needed.Select(System.IO.Path.GetFullPath).Contains(System.IO.Path.GetFullPath(destination)))
        {
            throw new InputException($"Cannot write to '{destination}': choose a name that is not one of the run's own files.");
        }
    }
}
