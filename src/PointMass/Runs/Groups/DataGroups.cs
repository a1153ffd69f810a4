using System.Text;
using PointMass.Data;

namespace PointMass.Runs;

/// <summary>Divides data among the groups that one model is fitted to.</summary>
internal static class DataGroups
{
    private static readonly string[] Extensions =
    [
        ".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".json", ".jsonl", ".ndjson", ".r", ".rdump", ".rds", ".rda", ".rdata",
    ];

    private static readonly string[] Notes =
        ["notes", "license", "licence", "copying", "citation", "changelog", "metadata", "codebook", "manifest"];

    /// <exception cref="InputException">A file cannot be read, no table has the column, or a cell of it is empty.</exception>
    public static IEnumerable<(string Name, DataInputs Data)> ByColumn(DataInputs data, string column)
    {
        List<InputFile> shared = [];
        List<DataArray> arrays = [.. data.Arrays];
        List<OrderedDictionary<string, InputFile>> split = [];
        List<string> headings = [];
        foreach (InputFile file in data.Files)
        {
            var content = new DataCatalog();
            file.AddTo(content);
            headings.AddRange(content.Tables.SelectMany(table => table.Columns).Select(found => found.Name));
            if (content.Tables.All(table => table.FindColumn(column) is null))
            {
                shared.Add(file);
                continue;
            }

            // A workbook or a JSON file may hold more than the table that is split. Text among it is no fault.
            arrays.AddRange(
                content.Arrays.Where(entry => DataName.IsValid(entry.Name)).Select(entry => entry.TryRead()).OfType<DataArray>());
            shared.AddRange(content.Tables.Where(table => table.FindColumn(column) is null).Select(table => AsCsv(file, table)));
            split.AddRange(
                from table in content.Tables
                let keys = table.FindColumn(column)
                where keys is not null
                select new OrderedDictionary<string, InputFile>(
                    table.SplitBy(keys).Select(part => KeyValuePair.Create(part.Key, AsCsv(file, part.Part)))));
        }

        if (split.Count == 0)
        {
            throw new InputException($"The data have no column {Quotation.Of(column)} to divide them by. "
                + (headings.Count > 0 ? $"Their columns are {string.Join(", ", headings.Take(30))}." : "They hold no table."));
        }

        return split[0].Keys.Select(name => (name, data with
        {
            Files = [.. split.Select(parts => parts.GetValueOrDefault(name)).OfType<InputFile>(), .. shared],
            Arrays = arrays,
        }));
    }

    /// <exception cref="InputException">There is no such folder, or it holds no data file.</exception>
    public static IEnumerable<(string Name, DataInputs Data)> ByFile(DataInputs shared, DataFile folder)
    {
        string[] paths = Directory.Exists(folder.Path)
            ? [.. Directory.GetFiles(folder.Path).Where(IsDataFile).Order(StringComparer.Ordinal)]
            : throw new InputException($"{folder.Path}: there is no such folder.");
        if (paths.Length == 0)
        {
            throw new InputException($"{folder.Path} holds no data file. Their names end in {string.Join(", ", Extensions)}.");
        }

        bool stemsDiffer = paths.Select(Unpacked).DistinctBy(Path.GetFileNameWithoutExtension).Count() == paths.Length;
        return paths.Select(path => (
            stemsDiffer ? Path.GetFileNameWithoutExtension(Unpacked(path)) : Path.GetFileName(path),
            shared with { Files = [ReadOrDefer(folder with { Path = path }), .. shared.Files] }));
    }

    // Spreadsheet programs and macOS leave files of their own beside the user's.
    private static bool IsDataFile(string path) => Path.GetFileName(path) is not (['.', ..] or ['~', '$', ..])
        && Extensions.Contains(Path.GetExtension(Unpacked(path)), StringComparer.OrdinalIgnoreCase) && !IsNote(Unpacked(path));

    private static string Unpacked(string path) =>
        Path.GetExtension(path).ToUpperInvariant() is ".GZ" or ".BZ2" or ".XZ" or ".ZIP"
            ? Path.ChangeExtension(path, null)
            : path;

    /// <summary>Whether it is named as notes on a data set are, such as <c>00_README_first.txt</c>.</summary>
    private static bool IsNote(string path)
    {
        string letters = string.Concat(Path.GetFileNameWithoutExtension(path).Where(char.IsLetter)).ToLowerInvariant();
        return letters.StartsWith("readme", StringComparison.Ordinal) || letters.EndsWith("readme", StringComparison.Ordinal)
            || (Path.GetExtension(path).Equals(".txt", StringComparison.OrdinalIgnoreCase) && Notes.Contains(letters));
    }

    /// <summary>A file that cannot be opened is the fault of its own group, when that is compiled.</summary>
    private static InputFile ReadOrDefer(DataFile file)
    {
        try
        {
            return InputFile.Read(file);
        }
        catch (InputException refusal)
        {
            return new InputFile(file, []) { Table = () => throw new InputException(refusal.Message, refusal) };
        }
    }

    private static InputFile AsCsv(InputFile whole, Table table)
    {
        using var text = new StringWriter();
        table.WriteCsv(text);
        var file = new DataFile(null, Path.ChangeExtension(Unpacked(whole.File.Path), ".csv")) { Rules = TableRules.Plain };
        return new InputFile(file, Encoding.UTF8.GetBytes(text.ToString())) { Table = () => table };
    }
}
