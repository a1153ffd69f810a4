using PointMass.Data;
using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>
/// Makes and deletes runs. While it does, the manifest lies under its pending name and lists the run's files, so whenever it is
/// cut short, by a kill or a full disk, it leaves a folder that is known to be ours and can be overwritten.
/// </summary>
internal static class RunSetup
{
    /// <summary>Whether a folder holds a run, or what is left of one.</summary>
    public static bool HoldsRun(RunFolder folder) => File.Exists(folder.Manifest) || File.Exists(folder.PendingManifest);

    /// <summary>Checks that a new run may be put in a folder, and says whether it would replace one.</summary>
    /// <exception cref="InputException">Something is in the way.</exception>
    public static bool RequireAvailable(RunFolder folder, bool overwrite)
    {
        string path = folder.Path;
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
        {
            throw new InputException(
                $"'{path}' cannot be a run's folder, because it is {(File.Exists(path) ? "a file" : "no name")}. "
                + "Choose another.");
        }

        if (!Directory.Exists(path) || Directory.EnumerateFileSystemEntries(path).All(GroupIndex.IsLeftover))
        {
            return false;
        }

        if (!HoldsRun(folder))
        {
            throw new InputException(GroupIndex.IsIn(path)
                ? $"{path} holds many runs, which a single one does not replace. Choose another folder."
                : $"{path} holds files and is not a run, so it is never overwritten. Choose a new or empty folder.");
        }

        // A run.json that is not ours is refused here, before anything is compiled.
        _ = ReadOld(folder);
        return overwrite ? true : throw Occupied(folder);
    }

    /// <summary>Puts a new run into a folder.</summary>
    /// <param name="folder">The folder.</param>
    /// <param name="settings">The run's settings.</param>
    /// <param name="inputs">What to keep copies of.</param>
    /// <param name="replaces">Whether there is a run to delete first, as <see cref="RequireAvailable"/> said.</param>
    /// <param name="tables">The account of each table of the data.</param>
    /// <exception cref="InputException">The old run is being sampled, or a file of the user's is in the way.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static RunManifest Create(
        RunFolder folder, RunSettings settings, RunInputs inputs, bool replaces, IReadOnlyList<TableAccount> tables)
    {
        if (replaces)
        {
            RunManifest? old = ReadOld(folder);
            RequireNoStrayChain(folder, old?.Settings.Chains ?? 0, settings.Chains);
            Clear(folder, old);
        }
        else
        {
            Reserve(folder);
        }

        try
        {
            var manifest = new RunManifest(settings, StoredInputs.Name(folder, inputs) with { Tables = TablesJson.Of(tables) });
            manifest = manifest with { FirstFormat = inputs.FirstFormat ?? manifest.FirstFormat };
            manifest.Write(folder.PendingManifest);
            manifest.Inputs.Store(folder, inputs);
            AtomicFile.Replace(folder.PendingManifest, folder.Manifest);
            return manifest;
        }
        catch (IOException cause)
        {
            Remove(folder);
            throw new IOException($"Cannot make the run in {folder.Path}: {cause.Message}", cause);
        }
    }

    /// <summary>Deletes a run. If the user has added files, the pending manifest stays, so the folder can be reused.</summary>
    /// <exception cref="InputException">It is being sampled.</exception>
    public static void Remove(RunFolder folder)
    {
        RunManifest? run = ReadOld(folder);
        Clear(folder, run);
        foreach (string file in Enumerable.Range(1, run?.Settings.Chains ?? 0).Select(folder.LockFile).Where(File.Exists))
        {
            File.Delete(file);
        }

        foreach (string inner in ((string[])["data", "init", "coda"]).Select(folder.PathOf).Append(folder.Checkpoints))
        {
            if (Directory.Exists(inner) && !Directory.EnumerateFileSystemEntries(inner).Any())
            {
                Directory.Delete(inner);
            }
        }

        if (Directory.GetFileSystemEntries(folder.Path).Length == 1)
        {
            File.Delete(folder.PendingManifest);
        }
    }

    /// <summary>Null if the folder was reserved but nothing was put in it, or all has been deleted.</summary>
    private static RunManifest? ReadOld(RunFolder folder) =>
        File.Exists(folder.Manifest) ? RunManifest.Read(folder)
        : new FileInfo(folder.PendingManifest).Length > 0 ? RunManifest.Read(folder, folder.PendingManifest)
        : null;

    /// <summary>Of two fits that were started into one new folder, this stops the second.</summary>
    private static void Reserve(RunFolder folder)
    {
        Directory.CreateDirectory(folder.Path);
        try
        {
            File.OpenHandle(folder.PendingManifest, FileMode.CreateNew, FileAccess.Write).Dispose();
        }
        catch (IOException) when (File.Exists(folder.PendingManifest))
        {
            throw Occupied(folder);
        }

        if (File.Exists(folder.Manifest))
        {
            File.Delete(folder.PendingManifest);
            throw Occupied(folder);
        }
    }

    /// <summary>Deletes a run's own files, and leaves an empty pending manifest.</summary>
    private static void Clear(RunFolder folder, RunManifest? old)
    {
        var locks = new List<ChainLock>();
        try
        {
            if (File.Exists(folder.Manifest))
            {
                for (int chain = 1; chain <= old!.Settings.Chains; chain++)
                {
                    locks.Add(new ChainLock(folder, chain));
                }

                AtomicFile.Replace(folder.Manifest, folder.PendingManifest);
            }

            string[] own = old is null ? [] : [.. folder.OwnFiles(old)];
            Array.ForEach(Array.FindAll(own, File.Exists), File.Delete);
            foreach (string file in own.Append(folder.Manifest).Append(folder.PendingManifest))
            {
                if (Directory.Exists(Path.GetDirectoryName(file)))
                {
                    AtomicFile.DeleteLeftovers(file);
                }
            }

            ResultFiles.DeleteEmptyFolders(folder.Path);
            File.WriteAllBytes(folder.PendingManifest, []);
        }
        finally
        {
            locks.ForEach(held => held.Dispose());
        }
    }

    private static void RequireNoStrayChain(RunFolder folder, int oldChains, int chains)
    {
        if (Enumerable.Range(1, chains).Skip(oldChains).Select(folder.Draws).FirstOrDefault(Path.Exists) is { } stray)
        {
            throw new InputException($"{stray} is not the old run's, and the new run needs its name. Move or rename it.");
        }
    }

    private static InputException Occupied(RunFolder folder) => new(File.Exists(folder.Manifest)
        ? $"{folder.Path} already holds a run. Choose another folder, resume that run, or replace it with --overwrite."
        : $"{folder.Path} holds a run that was never fully made. Choose another folder, or replace it with --overwrite.");
}
