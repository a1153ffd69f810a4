using System.Text;
using System.Text.Json;
using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>One of the groups that a model is fitted to.</summary>
/// <param name="Name">Any text.</param>
/// <param name="Run">Where its run is, if it has one.</param>
/// <param name="Refusal">Why it has none, if its data did not compile.</param>
internal sealed record Group(string Name, RunFolder Run, string? Refusal)
{
    public bool HasRun => File.Exists(Run.Manifest);
}

/// <summary>The <c>groups.json</c> of a folder that holds a run for each group.</summary>
/// <param name="Folder">The folder.</param>
/// <param name="Seed">What the runs' seeds derive from.</param>
/// <param name="Groups">In the order of the data.</param>
internal sealed record GroupIndex(string Folder, long Seed, IReadOnlyList<Group> Groups)
{
    public const string RunsFolder = "runs";
    private const string FileName = "groups.json", Format = "pointmass-groups";
    private const int FormatVersion = 1;

    public static bool IsIn(string folder) => File.Exists(Path.Combine(folder, FileName));

    /// <summary>Whether a file is all that was left by a kill while the first index was being written.</summary>
    public static bool IsLeftover(string path) => Path.GetFileName(AtomicFile.TargetOf(path)) == FileName;

    /// <summary>The runs' folders always follow from the names, so that no file can lead outside this one.</summary>
    public static GroupIndex Of(string folder, long seed, IReadOnlyList<(string Name, string? Refusal)> groups) => new(
        folder,
        seed,
        [.. groups.Zip(GroupFolders.For(groups.Select(group => group.Name)), (group, name) =>
            new Group(group.Name, new RunFolder(Path.Combine(folder, RunsFolder, name)), group.Refusal))]);

    /// <exception cref="InputException">The folder holds no groups that this version can read.</exception>
    public static GroupIndex Read(string folder) => JsonFile.Read(Path.Combine(folder, FileName), root =>
        root.GetProperty("format").ValueEquals(Format) && root.GetProperty("format_version").GetInt32() == FormatVersion
            ? Of(folder, root.GetProperty("seed").GetInt64(), [.. root.GetProperty("groups").EnumerateArray().Select(ReadGroup)])
            : throw new InputException($"{folder}: its {FileName} was not written by this version of PointMass."));

    /// <summary>Checks that new runs may be put in a folder, and returns those that they would replace, if any.</summary>
    /// <exception cref="InputException">Something is in the way.</exception>
    public static GroupIndex? RequireAvailable(string folder, bool overwrite)
    {
        if (IsIn(folder))
        {
            return overwrite ? Read(folder) : throw new InputException(
                $"{folder} already holds runs. Choose another folder, resume those runs, or replace them with --overwrite.");
        }

        return !RunSetup.RequireAvailable(new RunFolder(folder), overwrite: true)
            ? null
            : throw new InputException($"{folder} holds a single run, which many do not replace. Choose another folder.");
    }

    /// <summary>
    /// Each group has a seed of its own, so that draws may be combined across groups as independent ones. It does not depend on
    /// which other groups there are.
    /// </summary>
    public long SeedOf(Group group) => Checksum.Of(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{Seed} {group.Name}")));

    public void Write()
    {
        Directory.CreateDirectory(Folder);
        JsonFile.Write(Path.Combine(Folder, FileName), json =>
        {
            json.WriteString("format", Format);
            json.WriteNumber("format_version", FormatVersion);
            json.WriteNumber("seed", Seed);
            json.WriteStartArray("groups");
            foreach (Group group in Groups)
            {
                json.WriteStartObject();
                json.WriteString("name", group.Name);
                json.WriteString("refusal", group.Refusal);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        });
    }

    /// <summary>Deletes the runs and their tables, and leaves anything that the user added.</summary>
    /// <exception cref="InputException">A run is being sampled.</exception>
    public void RemoveRuns()
    {
        foreach (Group group in Groups.Where(group => RunSetup.HoldsRun(group.Run)))
        {
            RunSetup.Remove(group.Run);
            if (!Directory.EnumerateFileSystemEntries(group.Run.Path).Any())
            {
                Directory.Delete(group.Run.Path);
            }
        }

        File.Delete(Path.Combine(Folder, GroupTables.SummaryFile));
        File.Delete(Path.Combine(Folder, GroupTables.GroupsFile));
        Array.ForEach([.. ResultFiles.In(Folder).Where(File.Exists)], File.Delete);
        ResultFiles.DeleteEmptyFolders(Folder);
    }

    private static (string Name, string? Refusal) ReadGroup(JsonElement group) => (
        group.GetProperty("name").GetString() ?? throw new FormatException("A name is null."),
        group.GetProperty("refusal").GetString());
}
