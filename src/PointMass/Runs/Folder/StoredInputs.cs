using System.Text;
using System.Text.Json;
using PointMass.Data;
using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>Data or starting values in a run's folder.</summary>
/// <param name="Files">The copies, by paths within the folder.</param>
/// <param name="Assignments">Constants written <c>NAME=VALUE</c>.</param>
internal sealed record StoredData(IReadOnlyList<DataFile> Files, IReadOnlyList<string> Assignments)
{
    /// <inheritdoc cref="DataInputs.Joins"/>
    public IReadOnlyList<string> Joins { get; init; } = [];

    /// <summary>Only a run of format 1 or 2 reads its copies again, and its tables met by position.</summary>
    public DataInputs Load(RunFolder folder) =>
        new([.. Files.Select(file => InputFile.Read(file with { Path = folder.PathOf(file.Path) }))], [], Assignments)
        {
            MeetByPosition = true,
        };
}

/// <summary>The file of <see cref="RunInputs.Bound"/>, by its path within the folder.</summary>
internal sealed record StoredBound(string Path, uint Checksum);

/// <summary>The copies that make a run's folder self-contained.</summary>
/// <param name="Data">The data.</param>
/// <param name="Initial">The starting values of every chain.</param>
/// <param name="Checksum">Of the model and of all these, as they were when the run was made.</param>
internal sealed record StoredInputs(StoredData Data, StoredData Initial, uint Checksum)
{
    /// <summary>Each chain's own starting values, or none at all.</summary>
    public IReadOnlyList<StoredData> InitialByChain { get; init; } = [];

    /// <summary>The accounts of the data's tables, from <see cref="TablesJson"/>. A folder of format 1 has none.</summary>
    public JsonElement? Tables { get; init; }

    /// <summary>Null in a run that was made in format 1 or 2.</summary>
    public StoredBound? Bound { get; init; }

    /// <summary>
    /// Every file, by its path in the folder: the model, those of <see cref="RunInputs.Files"/>, and the bound values.
    /// </summary>
    public IEnumerable<string> Paths => InitialByChain.Prepend(Initial).Prepend(Data).SelectMany(data => data.Files)
        .Select(file => file.Path).Prepend(RunFolder.ModelFile).Concat(Bound is null ? [] : [Bound.Path]);

    /// <summary>Chooses names for the copies that no file in the folder has, and writes nothing.</summary>
    public static StoredInputs Name(RunFolder folder, RunInputs inputs)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        DataFile NameCopy(DataFile file, string subfolder)
        {
            string name = Path.GetFileName(file.Path).Replace('\\', '_'), copy = $"{subfolder}/{name}";
            for (int number = 2; Path.Exists(folder.PathOf(copy)) || !taken.Add(copy); number++)
            {
                copy = $"{subfolder}/{number}-{name}";
            }

            return file with { Path = copy };
        }

        StoredData NameAll(DataInputs given, string subfolder) =>
            new([.. given.AsFiles().Select(input => NameCopy(input.File, subfolder))], given.Assignments) { Joins = given.Joins };

        return new StoredInputs(NameAll(inputs.Data, "data"), NameAll(inputs.Initial, "init"), inputs.ComputeChecksum())
        {
            InitialByChain = [.. inputs.InitialByChain.Select(own => NameAll(own, "init"))],
            Bound = inputs.Bound is { } bound
                ? new(NameCopy(new DataFile(null, "bound.json"), "data").Path, Draws.Checksum.Of(bound))
                : null,
        };
    }

    /// <summary>Writes the copies of the inputs that these names were chosen for.</summary>
    public void Store(RunFolder folder, RunInputs inputs)
    {
        IEnumerable<byte[]> contents = inputs.Files.Select(file => file.Bytes).Prepend(Encoding.UTF8.GetBytes(inputs.Model))
            .Append(inputs.Bound ?? []);
        foreach ((string path, byte[] content) in Paths.Select(folder.PathOf).Zip(contents))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            AtomicFile.Write(path, file => file.Write(content));
        }
    }

    /// <exception cref="InputException">A copy cannot be read, or has been changed.</exception>
    public RunInputs Load(RunFolder folder)
    {
        var inputs = new RunInputs(
            TextFile.Read(folder.PathOf(RunFolder.ModelFile)), Data.Load(folder), Initial.Load(folder),
            [.. InitialByChain.Select(own => own.Load(folder))])
        {
            Bound = Bound is null ? null : ReadBound(folder.PathOf(Bound.Path)),
        };
        bool isIntact = inputs.ComputeChecksum() == Checksum
            && (Bound is null || Draws.Checksum.Of(inputs.Bound) == Bound.Checksum);
        return isIntact ? inputs : throw new InputException(
            $"The model or the data in {folder.Path} have changed since the run was made. Undo that, or start a new fit.");
    }

    // It may be larger than a user's file is allowed to be.
    private static byte[] ReadBound(string path) => File.Exists(path) ? File.ReadAllBytes(path) : TextFile.ReadBytes(path);
}
