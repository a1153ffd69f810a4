using System.Text.Json;

namespace PointMass.Runs;

/// <summary>
/// A run's <c>run.json</c>. Each part is a type with a reader and a writer beside each other. A reader passes over keys that it
/// does not know, so a key that may be absent can be added without a new format.
/// </summary>
internal sealed record RunManifest(RunSettings Settings, StoredInputs Inputs)
{
    private const string Format = "pointmass-run";
    private const int FormatVersion = 3;

    /// <summary>The version of PointMass that is running.</summary>
    public static string Version => typeof(RunManifest).Assembly.GetName().Version!.ToString(3);

    /// <summary>The format in which the run was made, which decides what its model's text means.</summary>
    public int FirstFormat { get; init; } = FormatVersion;

    /// <summary>Each chain's status when this was written, null before the end of its warm-up; or none at all.</summary>
    public IReadOnlyList<ChainStatus?> Chains { get; init; } = [];

    /// <exception cref="InputException">The folder is not a run, or is one that this version cannot read.</exception>
    public static RunManifest Read(RunFolder folder) => File.Exists(folder.Manifest)
        ? Read(folder, folder.Manifest)
        : throw new InputException(GroupIndex.IsIn(folder.Path)
            ? $"{folder.Path} holds many runs. Name one of them: they are in {folder.PathOf(GroupIndex.RunsFolder)}."
            : File.Exists(folder.PendingManifest)
            ? $"{folder.Path} holds a run that was never fully made, and has no draws. Fit again with --overwrite."
            : Directory.Exists(folder.Path)
            ? $"{folder.Path} is not a run: it has no run.json. Name the folder that a fit wrote."
            : $"{folder.Path}: there is no such folder. Name the folder that a fit wrote.");

    public static RunManifest Read(RunFolder folder, string path) => JsonFile.Read(path, root =>
    {
        if (root.Optional("format")?.ValueEquals(Format) != true)
        {
            throw new InputException($"{folder.Path} is not a run: its run.json was not written by PointMass.");
        }

        int version = root.GetProperty("format_version").AtLeast(1);
        if (version > FormatVersion)
        {
            throw new InputException(
                $"{path} has format {version}, and this PointMass reads up to {FormatVersion}. Update PointMass.");
        }

        RunSettings settings = SettingsJson.Read(root);
        return new RunManifest(settings, InputsJson.Read(root.GetProperty("inputs")))
        {
            FirstFormat = root.Optional("first_format")?.AtLeast(1) ?? version,
            Chains = ReadChains(root, settings),
        };
    });

    /// <summary>What this says of a chain, by its number from 1.</summary>
    public ChainStatus? RecordOf(int chain) => Chains.ElementAtOrDefault(chain - 1);

    /// <summary>Each chain's status now, from its checkpoint or else from this. Takes no lock.</summary>
    public ChainStatus?[] PeekChains(RunFolder folder) => [.. Enumerable.Range(1, Settings.Chains).Select(chain =>
        Checkpoint.Read(folder.Checkpoint(chain), ChainProgress.OwnerOf(Settings, chain))?.Progress.Status ?? RecordOf(chain))];

    public void Write(RunFolder folder) => Write(folder.Manifest);

    public void Write(string path) => JsonFile.Write(path, json =>
    {
        json.WriteString("format", Format);
        json.WriteNumber("format_version", FormatVersion);
        json.WriteNumber("first_format", FirstFormat);
        json.WriteString("pointmass_version", Version);
        SettingsJson.Write(json, Settings);
        json.WriteObject("inputs", () => InputsJson.Write(json, Inputs));
        json.WriteObjects("chains", Enumerable.Range(1, Chains.Count).Where(chain => RecordOf(chain) is not null), chain =>
        {
            json.WriteNumber("chain", chain);
            json.WriteNumber("draws", RecordOf(chain)!.Iterations / Settings.Thin);
            ChainJson.Write(json, RecordOf(chain)!);
        });
    });

    private static ChainStatus?[] ReadChains(JsonElement root, RunSettings settings)
    {
        var chains = new List<ChainStatus?>();
        foreach (JsonElement chain in root.GetProperty("chains").EnumerateArray())
        {
            // They are written in order, and those that have no status are left out.
            int number = Math.Min(chain.GetProperty("chain").AtLeast(chains.Count + 1), settings.Chains + 1);
            chains.AddRange(new ChainStatus?[Math.Max(0, number - 1 - chains.Count)]);
            chains.Add(ChainJson.Read(chain, chain.GetProperty("draws").GetInt64() * settings.Thin));
        }

        return [.. chains.Take(settings.Chains)];
    }
}
