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
    public DataInputs Load(RunFolder folder) =>
        new([.. Files.Select(file => InputFile.Read(file with { Path = folder.PathOf(file.Path) }))], [], Assignments);
}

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

    /// <summary>Every copy, by its path within the folder: the model, then those of <see cref="RunInputs.Files"/>.</summary>
    public IEnumerable<string> Paths => InitialByChain.Prepend(Initial).Prepend(Data).SelectMany(data => data.Files)
        .Select(file => file.Path).Prepend(RunFolder.ModelFile);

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
            new([.. given.AsFiles().Select(input => NameCopy(input.File, subfolder))], given.Assignments);

        return new StoredInputs(NameAll(inputs.Data, "data"), NameAll(inputs.Initial, "init"), inputs.ComputeChecksum())
        {
            InitialByChain = [.. inputs.InitialByChain.Select(own => NameAll(own, "init"))],
        };
    }

    /// <summary>Writes the copies of the inputs that these names were chosen for.</summary>
    public void Store(RunFolder folder, RunInputs inputs)
    {
        IEnumerable<byte[]> contents = inputs.Files.Select(file => file.Bytes).Prepend(Encoding.UTF8.GetBytes(inputs.Model));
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
            [.. InitialByChain.Select(own => own.Load(folder))]);
        return inputs.ComputeChecksum() == Checksum ? inputs : throw new InputException(
            $"The model or the data in {folder.Path} have changed since the run was made. Undo that, or start a new fit.");
    }
}
