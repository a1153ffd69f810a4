using PointMass.Draws;
using PointMass.Sampling;

namespace PointMass.Runs;

/// <summary>The names of the files in a run's folder, and the rules for taking and clearing one.</summary>
internal sealed class RunFolder(string path)
{
    public const string ModelFile = "model.bug";

    /// <summary>
    /// What a run may hold besides its inputs. Overwriting deletes these, and leaves anything that the user added.
    /// </summary>
    private static readonly string[] Outputs =
    [
        "chain-*.csv", "summary.csv", "report.html", "draws.csv", "forecast.csv", "forecast-draws.csv", "predictive.csv",
        "loglik.csv", GroupOutcome.FileName, "*" + AtomicFile.Suffix,
    ];

    public string Path => path;

    public string Manifest => PathOf("run.json");

    public string Summary => PathOf("summary.csv");

    public string Report => PathOf("report.html");

    private string Checkpoints => PathOf("checkpoints");

    public string Draws(int chain) => PathOf($"chain-{chain}.csv");

    public string Checkpoint(int chain) => System.IO.Path.Combine(Checkpoints, $"chain-{chain}.bin");

    public string PathOf(string name) => System.IO.Path.Combine(path, name);

    /// <summary>Takes a lock that the system releases when its holder ends, however it ends.</summary>
    /// <exception cref="InputException">Another process holds it.</exception>
    public IDisposable Lock(int chain)
    {
        Directory.CreateDirectory(Checkpoints);
        string lockPath = System.IO.Path.Combine(Checkpoints, $"chain-{chain}.lock");
        try
        {
            return File.OpenHandle(lockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException cause) when (IsSharingViolation(cause))
        {
            throw new InputException(
                $"Chain {chain} of {path} is being sampled by another process. Wait for it to end, or stop it.", cause);
        }
    }

    /// <summary>Checks that a new run may be put here, and returns the run that it would replace, if any.</summary>
    /// <exception cref="InputException">Something is in the way.</exception>
    public RunManifest? RequireAvailable(bool overwrite)
    {
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
        {
            throw new InputException(
                $"'{path}' cannot be a run's folder, because it is {(File.Exists(path) ? "a file" : "no name")}. "
                + "Choose another.");
        }

        if (!Directory.Exists(path) || !Directory.EnumerateFileSystemEntries(path).Any())
        {
            return null;
        }

        if (!File.Exists(Manifest))
        {
            throw new InputException(GroupIndex.IsIn(path)
                ? $"{path} holds many runs, which a single one does not replace. Choose another folder."
                : $"{path} holds files and is not a run, so it is never overwritten. Choose a new or empty folder.");
        }

        RunManifest old = RunManifest.Read(this);
        return overwrite
            ? old
            : throw new InputException(
                $"{path} already holds a run. Choose another folder, resume that run, or replace it with --overwrite.");
    }

    /// <summary>Deletes a run's own files, unless one of its chains is being sampled.</summary>
    public void Clear(RunManifest old)
    {
        var locks = new List<IDisposable>();
        try
        {
            for (int chain = 1; chain <= old.Settings.Chains; chain++)
            {
                locks.Add(Lock(chain));
            }

            // The checkpoints go first and run.json last, so that an interruption leaves a run that can be overwritten.
            Array.ForEach(Directory.GetFiles(Checkpoints, "chain-*.bin*"), File.Delete);
            Array.ForEach([.. Outputs.SelectMany(pattern => Directory.GetFiles(path, pattern))], File.Delete);
            Array.ForEach(Directory.Exists(PathOf("coda")) ? Directory.GetFiles(PathOf("coda"), "CODA*.txt") : [], File.Delete);
            Array.ForEach([.. old.Inputs.Paths.Select(PathOf).Where(File.Exists)], File.Delete);
            File.Delete(Manifest);
        }
        finally
        {
            locks.ForEach(held => held.Dispose());
        }
    }

    /// <summary>Deletes a run, and then those of its folders that are empty.</summary>
    public void Remove(RunManifest run)
    {
        Clear(run);
        Array.ForEach(Directory.GetFiles(Checkpoints, "chain-*.lock"), File.Delete);
        foreach (string folder in new[] { Checkpoints, PathOf("data"), PathOf("init") })
        {
            if (Directory.Exists(folder) && !Directory.EnumerateFileSystemEntries(folder).Any())
            {
                Directory.Delete(folder);
            }
        }
    }

    /// <exception cref="InputException">
    /// Writing to <paramref name="destination"/> would destroy a file that the run needs.
    /// </exception>
    public void RequireSpare(string destination, RunManifest run)
    {
        IEnumerable<string> needed =
            [Manifest, Summary, .. run.Inputs.Paths.Select(PathOf), .. Enumerable.Range(1, run.Settings.Chains).Select(Draws)];
        if (string.IsNullOrWhiteSpace(destination)
            || needed.Select(System.IO.Path.GetFullPath).Contains(System.IO.Path.GetFullPath(destination)))
        {
            throw new InputException($"Cannot write to '{destination}': choose a name that is not one of the run's own files.");
        }
    }

    /// <summary>EWOULDBLOCK on Linux and on macOS, and Windows' sharing violation.</summary>
    private static bool IsSharingViolation(IOException failure) => failure.HResult is 11 or 35 or unchecked((int)0x80070020);
}
