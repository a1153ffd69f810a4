using System.Text;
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
/// <param name="Initial">The starting values.</param>
/// <param name="Checksum">Of the model and of all these, as they were when the run was made.</param>
internal sealed record StoredInputs(StoredData Data, StoredData Initial, uint Checksum)
{
    /// <summary>Every copy, by its path within the folder.</summary>
    public IEnumerable<string> Paths => Data.Files.Concat(Initial.Files).Select(file => file.Path).Prepend(RunFolder.ModelFile);

    public static StoredInputs Store(RunFolder folder, string model, DataInputs data, DataInputs initial)
    {
        Directory.CreateDirectory(folder.Path);
        WriteNew(folder.PathOf(RunFolder.ModelFile), Encoding.UTF8.GetBytes(model));
        return new StoredInputs(Copy(data, folder, "data"), Copy(initial, folder, "init"), ChecksumOf(model, data, initial));
    }

    public static uint ChecksumOf(string model, DataInputs data, DataInputs initial)
    {
        uint sum =
            Draws.Checksum.Of(Encoding.UTF8.GetBytes(string.Join('\n', [model, .. data.Assignments, .. initial.Assignments])));
        foreach (InputFile input in data.AsFiles().Concat(initial.AsFiles()))
        {
            sum = Draws.Checksum.Of(input.Bytes, sum);
        }

        return sum;
    }

    private static StoredData Copy(DataInputs inputs, RunFolder folder, string subfolder)
    {
        var copies = new List<DataFile>();
        foreach (InputFile input in inputs.AsFiles())
        {
            string name = Path.GetFileName(input.File.Path).Replace('\\', '_'), copy = $"{subfolder}/{name}";
            for (int number = 2; Path.Exists(folder.PathOf(copy)); number++)
            {
                copy = $"{subfolder}/{number}-{name}";
            }

            Directory.CreateDirectory(folder.PathOf(subfolder));
            WriteNew(folder.PathOf(copy), input.Bytes);
            copies.Add(input.File with { Path = copy });
        }

        return new StoredData(copies, inputs.Assignments);
    }

    /// <summary>Fails if the file exists, which stops the second of two fits that were started into one folder.</summary>
    private static void WriteNew(string path, byte[] content)
    {
        using var file = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write);
        RandomAccess.Write(file, content, 0);
    }
}
