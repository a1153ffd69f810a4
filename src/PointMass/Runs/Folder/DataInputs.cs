using System.Globalization;
using System.Text;
using PointMass.Data;

namespace PointMass.Runs;

/// <summary>A data file as it was when it was read, so that a run's copy is what the model was compiled with.</summary>
internal sealed record InputFile(DataFile File, byte[] Bytes)
{
    /// <summary>
    /// If set, stands in for reading the bytes, so that messages about a part of a file give the lines of the whole.
    /// </summary>
    public Func<Table>? Table { get; init; }

    public static InputFile Read(DataFile file) => new(file, TextFile.ReadBytes(file.Path));

    /// <exception cref="InputException">It cannot be read.</exception>
    public void AddTo(DataCatalog catalog)
    {
        if (Table is null)
        {
            DataReader.Read(Bytes, File, catalog);
        }
        else
        {
            catalog.Add(Table());
        }
    }
}

/// <summary>Data or starting values as the user gave them.</summary>
/// <param name="Files">Files, in order.</param>
/// <param name="Arrays">Arrays from memory.</param>
/// <param name="Assignments">Constants written <c>NAME=VALUE</c>.</param>
internal sealed record DataInputs(
    IReadOnlyList<InputFile> Files, IReadOnlyList<DataArray> Arrays, IReadOnlyList<string> Assignments)
{
    public static DataInputs None { get; } = new([], [], []);

    /// <summary>The columns by which tables are aligned, each as <c>--join</c> takes them.</summary>
    public IReadOnlyList<string> Joins { get; init; } = [];

    /// <inheritdoc cref="AxisMatcher.IsOff"/>
    public bool MeetByPosition { get; init; }

    public bool IsEmpty => Files.Count + Arrays.Count + Assignments.Count == 0;

    /// <exception cref="InputException">A file or an assignment cannot be read.</exception>
    public DataCatalog ToCatalog()
    {
        var catalog = new DataCatalog { Matcher = new() { Joins = Joins, IsOff = MeetByPosition } };
        foreach (InputFile input in Files)
        {
            input.AddTo(catalog);
        }

        foreach (DataArray array in Arrays)
        {
            catalog.Add(array);
        }

        foreach (string assignment in Assignments)
        {
            catalog.Set(assignment);
        }

        return catalog;
    }

    /// <summary>
    /// As <see cref="ToCatalog"/>, for data that go on from a fit's: its assignments hold unless these replace them.
    /// </summary>
    /// <inheritdoc cref="ToCatalog" path="/exception"/>
    public DataCatalog ToCatalogAfter(BoundData past)
    {
        static string NameOf(string assignment) => LongLayout.Parse(assignment)?.Name ?? assignment.Split('=', 2)[0].Trim();
        DataCatalog catalog = (this with { Assignments = [] }).ToCatalog();
        string[] replaced = [.. Assignments.Except(past.Assignments).Select(NameOf)];
        catalog.Continue(past with { Assignments = [] });
        Array.ForEach([.. Assignments.Except(past.Assignments)], catalog.Set);
        catalog.Continue(
            past with { Assignments = [.. past.Assignments.Where(assignment => !replaced.Contains(NameOf(assignment)))] },
            areLaidAlike: true);

        // A constant such as law=c(1,1) may be given again for the new rows.
        Array.ForEach([.. Assignments.Intersect(past.Assignments).Except(catalog.Assignments)], catalog.Set);
        return catalog;
    }

    /// <summary>The files, and one more for the arrays if there are any.</summary>
    public IEnumerable<InputFile> AsFiles() => Arrays.Count == 0 ? Files : Files.Append(ArraysInRDump());

    private InputFile ArraysInRDump()
    {
        var dump = new StringBuilder();
        foreach (DataArray array in Arrays)
        {
            string values = string.Join(", ", array.Values.Select(value =>
                double.IsNaN(value)
                    ? "NA"
                    : value.ToString(CultureInfo.InvariantCulture).Replace("Infinity", "Inf", StringComparison.Ordinal)));
            dump.Append(array.Name).Append(" <- ")
                .Append(
                    array.Dimensions.Length == 0
                        ? values
                        : $"structure(c({values}), .Dim = c({string.Join(", ", array.Dimensions)}))")
                .Append('\n');
        }

        return new InputFile(new DataFile(null, "arrays.R"), Encoding.UTF8.GetBytes(dump.ToString()));
    }
}
