using System.Globalization;

namespace PointMass.Data;

/// <summary>
/// All the data of a fit, by name: files, arrays from memory and constants. Only a name that is asked for can be at fault.
/// </summary>
internal sealed class DataCatalog : IDataSource
{
    private readonly List<Table> tables = [];
    private readonly List<DataEntry> arrays = [];
    private readonly List<string> assignments = [];
    private readonly Dictionary<string, List<DataEntry>> entries = [];

    public IReadOnlyList<Table> Tables => tables;

    /// <summary>What is neither in a table nor an assignment.</summary>
    public IReadOnlyList<DataEntry> Arrays => arrays;

    public IReadOnlyCollection<string> Names => entries.Keys;

    /// <summary>Reads data or starting values. Each path is a <see cref="DataFile"/> argument.</summary>
    /// <exception cref="InputException">A file cannot be read.</exception>
    public static DataCatalog Read(IEnumerable<string> paths)
    {
        var catalog = new DataCatalog();
        foreach (string path in paths)
        {
            var file = DataFile.Parse(path);
            DataReader.Read(TextFile.ReadBytes(file.Path), file, catalog);
        }

        return catalog;
    }

    /// <summary>
    /// Offers each column as a vector, and columns headed <c>y[,1]</c>, <c>y[,2]</c>, ... as the matrix <c>y</c>.
    /// </summary>
    public void Add(Table table)
    {
        tables.Add(table);
        Dictionary<string, List<(int Number, Column Column)>> matrices = [];
        foreach (var column in table.Columns)
        {
            if (MatrixHeading(column.Name) is var (matrix, number))
            {
                matrices.TryAdd(matrix, []);
                matrices[matrix].Add((number, column));
            }
            else if (column.Name != "")
            {
                Offer(new DataEntry(column.Name, table.Source, () =>
                    new DataArray(column.Name, [column.Length], column.Numbers(), table.Source)));
            }
        }

        foreach (var (name, columns) in matrices)
        {
            Offer(new DataEntry(name, table.Source, () => BindNumbered(name, columns, table.Source)));
        }
    }

    public void Add(DataArray array) => Add(DataEntry.Of(array));

    public void Add(DataEntry entry)
    {
        arrays.Add(entry);
        Offer(entry);
    }

    /// <summary>
    /// Adds a constant written <c>NAME=VALUE</c>, such as <c>N0=1000</c> or <c>w=c(1,2)</c>. The value may mention data
    /// added before, as in <c>y=cbind(north,south)</c>; one that mentions its own name, as <c>y=t(y)</c> does, replaces it.
    /// </summary>
    /// <exception cref="InputException">It is not of that form.</exception>
    public void Set(string assignment)
    {
        var syntax = new RSyntax(assignment, $"--set {Quotation.Of(assignment)}", hasLines: false);
        if (syntax.ParseStatements() is not [{ Name: { } name } statement])
        {
            throw syntax.Refuse(0, "write NAME=VALUE, such as N=100 or \"w=c(0.5,1.5)\".");
        }

        bool replaces = false;
        var array = new RValues(syntax, name, other =>
        {
            replaces |= other == name;
            return Find(other);
        }).Evaluate(statement.Value);
        if (replaces)
        {
            entries.Remove(name);
        }

        assignments.Add(assignment);
        Offer(DataEntry.Of(array));
    }

    /// <summary>A copy in which each table is replaced, by a part of it or by one with rows appended.</summary>
    public DataCatalog WithTables(Func<Table, Table> replace)
    {
        var copy = new DataCatalog();
        tables.ForEach(table => copy.Add(replace(table)));
        arrays.ForEach(copy.Add);
        assignments.ForEach(copy.Set);
        return copy;
    }

    /// <summary>The array of that name, or else the only one whose name differs from it in case alone.</summary>
    public DataArray? Find(string name)
    {
        if (!entries.TryGetValue(SpellingOf(name), out var offers))
        {
            return null;
        }

        var array = offers[0].Read();
        foreach (var offer in offers.Skip(1))
        {
            if (!AreSame(array, offer.Read()))
            {
                string where = offer.Source == array.Source ? "twice" : $"here and in {array.Source}";
                throw new InputException(
                    $"{offer.Source}: '{name}' is given {where}, with different values. Remove or rename one of them.");
            }
        }

        return array with { Name = name };
    }

    private string SpellingOf(string name)
    {
        List<string> near = entries.ContainsKey(name)
            ? [name]
            : [.. Names.Where(other => other.Equals(name, StringComparison.OrdinalIgnoreCase))];
        return near.Count < 2 ? near.FirstOrDefault(name) : throw new InputException(
            $"{entries[near[1]][0].Source}: both '{near[0]}' and '{near[1]}' could be the model's '{name}'. "
            + "Spell the right one as the model does.");
    }

    private static bool AreSame(DataArray one, DataArray other) =>
        one.Values.AsSpan().SequenceEqual(other.Values)
            && (one.Values.Length == 1 || one.Dimensions.AsSpan().SequenceEqual(other.Dimensions));

    private static (string Matrix, int Number)? MatrixHeading(string heading) =>
        heading.EndsWith(']') && heading[..^1].Split("[,") is [var matrix, var number]
        && int.TryParse(number, NumberStyles.Integer, CultureInfo.InvariantCulture, out int parsed) ? (matrix, parsed) : null;

    private static DataArray BindNumbered(string name, List<(int Number, Column Column)> columns, string source)
    {
        var ordered = columns.OrderBy(part => part.Number).ToList();
        return ordered.Select(part => part.Number).SequenceEqual(Enumerable.Range(1, columns.Count))
            ? MatrixFile.Bind(name, ordered.ConvertAll(part => part.Column), source)
            : throw new InputException(
                $"{source}: the columns of '{name}' must be headed {name}[,1] to {name}[,{columns.Count}], each once.");
    }

    private void Offer(DataEntry entry)
    {
        entries.TryAdd(entry.Name, []);
        entries[entry.Name].Add(entry);
    }
}
