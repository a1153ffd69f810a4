using System.Globalization;

namespace PointMass.Data;

/// <summary>
/// All the data of a fit, by name: files, arrays from memory and constants. Only a name that is asked for can be at fault.
/// </summary>
internal sealed class DataCatalog : IDataSource
{
    private readonly List<TableAccount> tables = [], accounts = [];
    private readonly List<DataEntry> arrays = [];
    private readonly List<LongLayout> layouts = [];
    private readonly Dictionary<string, List<DataEntry>> entries = [];

    /// <summary>The tables whose columns are on offer.</summary>
    public IReadOnlyList<Table> Tables => tables.ConvertAll(account => account.Table);

    /// <summary>The account of each of those, and of each table that was read as one matrix.</summary>
    public IReadOnlyList<TableAccount> Accounts => accounts;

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
        var account = new TableAccount(table);
        tables.Add(account);
        accounts.Add(account);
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
                    Take(new DataArray(column.Name, [column.Length], column.Numbers(), table.Source), [column])));
            }
        }

        foreach (var (name, columns) in matrices)
        {
            Offer(new DataEntry(name, table.Source, () =>
                Take(BindNumbered(name, columns, table.Source), columns.ConvertAll(part => part.Column))));
        }

        DataArray Take(DataArray array, List<Column> columns)
        {
            columns.ForEach(account.Use);
            return array with { LabelsOf = axis => axis == 0 ? table.RowAxis : null };
        }
    }

    /// <summary>Offers a whole table as one matrix.</summary>
    /// <exception cref="InputException">A cell is not a number, or a column could be labels or data.</exception>
    public void AddMatrix(string name, Table table)
    {
        accounts.Add(new TableAccount(table));
        Add(MatrixFile.Arrange(name, accounts[^1]));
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
    /// It may also be a <see cref="LongLayout"/>.
    /// </summary>
    /// <exception cref="InputException">It is not of that form.</exception>
    public void Set(string assignment)
    {
        // A heading such as "Flow (m3/s)" is no name in R's notation, but can be given one.
        if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is [var alias, [var initial, ..] and var heading]
            && DataName.IsValid(alias) && char.IsLetter(initial) && !DataName.IsValid(heading) && entries.ContainsKey(heading))
        {
            Offer(DataEntry.Of(Find(heading)! with { Name = alias }));
            return;
        }

        if (LongLayout.Parse(assignment) is { } layout)
        {
            Arrange(layout, like: null);
            return;
        }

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

        Offer(DataEntry.Of(array));
    }

    /// <summary>Arranges this catalog's long tables as those of the fit were, with their labels in the same order.</summary>
    /// <exception cref="InputException">A table has a label that the fit's had not.</exception>
    public void Continue(DataCatalog past)
    {
        foreach (LongLayout layout in past.layouts.Where(layout => Tables.Any(layout.Suits)))
        {
            if (!layouts.Exists(own => own.Name == layout.Name))
            {
                Arrange(layout, past.Find(layout.Name));
            }
        }
    }

    /// <summary>
    /// Times for an axis of this length whose array has none, from a table or from a vector such as <c>year</c>.
    /// </summary>
    public AxisLabels? FindTimes(int length)
    {
        if (Tables.FirstOrDefault(table => table.RowCount == length && table.Times is not null) is { } table)
        {
            return table.RowAxis;
        }

        if (accounts.SelectMany(account => account.Axes).FirstOrDefault(axis => axis.IsTime && axis.Count == length) is { } made)
        {
            return made;
        }

        return (from entry in arrays
                where TimeHeading.UnitOf(entry.Name) is TimeUnit.Year or TimeUnit.Date or TimeUnit.Step
                let values = entry.TryRead()?.Values
                where values?.Length == length && length > 1
                select AxisLabels.OfHeadings(entry.Name, Array.ConvertAll(values, CellText.Format)))
            .FirstOrDefault(labels => labels.IsTime);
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

    private void Arrange(LongLayout layout, DataArray? like)
    {
        if (!DataName.IsValid(layout.Name))
        {
            throw new InputException($"--long {Quotation.Of(layout.ToString())}: a model cannot use the name "
                + $"{Quotation.Of(layout.Name)}. Give the array another, as in \"y={layout}\".");
        }

        TableAccount account = tables.Find(table => layout.Suits(table.Table)) ?? throw new InputException(
            $"--long {Quotation.Of(layout.ToString())}: no table has all of these columns. " + (tables is []
                ? "The data hold no table."
                : string.Join(' ', Tables.Take(3).Select(table =>
                    $"{table.Source} has {string.Join(", ", table.Columns.Take(20).Select(column => column.Name))}."))));
        DataArray array = layout.Arrange(account, like);
        if (account.Table.FindColumn(layout.Name) is { } replaced)
        {
            entries.Remove(replaced.Name);
        }

        layouts.Add(layout);
        Offer(DataEntry.Of(array));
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
