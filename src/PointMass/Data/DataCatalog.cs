using System.Globalization;

namespace PointMass.Data;

/// <summary>All the data of a fit, by name: files, constants and arrays from memory.</summary>
internal sealed class DataCatalog : IDataSource
{
    private readonly List<Table> tables = [];
    private readonly Dictionary<string, DataArray> arrays = [];

    public IReadOnlyList<Table> Tables => tables;

    public IReadOnlyCollection<string> Names =>
        [.. arrays.Keys.Union(tables.SelectMany(table => table.Columns).Select(column => column.Name))];

    /// <summary>Reads data or starting values. Each path is a <see cref="DataFile"/> argument.</summary>
    /// <exception cref="InputException">A file cannot be read.</exception>
    public static DataCatalog Read(IEnumerable<string> paths)
    {
        var catalog = new DataCatalog();
        foreach (string path in paths)
        {
            var sheet = new Sheet(path);
            foreach (string line in TextFile.Read(path).TrimEnd().Split('\n'))
            {
                Array.ForEach(line.Split(','), cell => sheet.AddCell(cell.Trim().Trim('"')));
                sheet.EndRow(sheet.RowCount + 1);
            }

            int[] rows = [.. Enumerable.Range(1, sheet.RowCount - 1)];
            catalog.Add(new Table(path, [.. Enumerable.Range(0, sheet.WidthOf(0)).Select(index => new Column(sheet[0, index].ToString(), sheet, index, rows))]));
        }

        return catalog;
    }

    public void Add(Table table) => tables.Add(table);

    public void Add(DataArray array) => arrays[array.Name] = array;

    /// <summary>Adds a constant written <c>NAME=VALUE</c>, such as <c>N0=1000</c> or <c>w=c(1,2)</c>.</summary>
    /// <exception cref="InputException">It is not of that form.</exception>
    public void Set(string assignment)
    {
        string[] sides = assignment.Split('=', 2, StringSplitOptions.TrimEntries);
        double[] values = Array.ConvertAll(sides[1].Trim('c', '(', ')').Split(','), text => double.Parse(text, CultureInfo.InvariantCulture));
        Add(new DataArray(sides[0], values.Length == 1 ? [] : [values.Length], values, $"--set {sides[0]}"));
    }

    /// <summary>A copy in which each table is replaced, by a part of it or by one with rows appended.</summary>
    public DataCatalog WithTables(Func<Table, Table> replace)
    {
        var copy = new DataCatalog();
        tables.ForEach(table => copy.Add(replace(table)));
        foreach (var array in arrays.Values)
        {
            copy.Add(array);
        }

        return copy;
    }

    public DataArray? Find(string name) =>
        arrays.GetValueOrDefault(name) ?? tables
            .SelectMany(table => table.Columns.Where(column => column.Name == name).Select(column => new DataArray(name, [column.Length], column.Numbers(), table.Source)))
            .FirstOrDefault();
}
