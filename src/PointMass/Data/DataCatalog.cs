using System.Globalization;

namespace PointMass.Data;

/// <summary>
/// All the data of a fit, by name: files, arrays from memory and constants. Only a name that is asked for can be at fault.
/// </summary>
internal sealed class DataCatalog : IDataSource
{
    private readonly List<TableAccount> tables = [], accounts = [];
    private readonly List<DataEntry> arrays = [];
    private readonly List<string> assignments = [];
    private readonly Dictionary<string, List<DataEntry>> entries = [];

    /// <summary>The tables whose columns are on offer.</summary>
    public IReadOnlyList<Table> Tables => tables.ConvertAll(account => account.Table);

    /// <summary>The account of each of those, and of each table that was read as one matrix.</summary>
    public IReadOnlyList<TableAccount> Accounts => accounts;

    /// <summary>What is neither in a table nor an assignment.</summary>
    public IReadOnlyList<DataEntry> Arrays => arrays;

    public IReadOnlyCollection<string> Names => entries.Keys;

    /// <summary>What <see cref="Set"/> was given.</summary>
    public IReadOnlyList<string> Assignments => assignments;

    /// <summary>Matches the axes of its arrays, and keeps the warnings of that.</summary>
    public AxisMatcher Matcher { get; init; } = new();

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
        TableAccount account = AccountOf(table);
        tables.Add(account);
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
                var offered = new TableColumn(account, column);
                Offer(new DataEntry(column.Name, table.Source, offered.AsNumbers) { Column = offered });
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
            return array with { LabelsOf = axis => axis == 0 ? account.RowAxis : null };
        }
    }

    /// <summary>Offers a whole table as one matrix.</summary>
    /// <exception cref="InputException">A cell is not a number.</exception>
    public void AddMatrix(string name, Table table) => Add(MatrixFile.Arrange(name, AccountOf(table)));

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
        assignments.Add(assignment);
        if (AliasIn(assignment) is var (alias, other))
        {
            // The model decides whether a column is numbers, labels or dates, so the new name must not read it yet.
            foreach (DataEntry entry in OffersOf(other).ToArray())
            {
                Offer(entry with { Name = alias });
            }
        }
        else if (LongLayout.Parse(assignment) is { } layout)
        {
            Arrange(layout);
        }
        else
        {
            var (syntax, name, term) = Parse(assignment);
            DataArray array = new RValues(syntax, name, Find) { Catalog = this }.Evaluate(term);
            if (RValues.NamesIn(term).Contains(name))
            {
                entries.Remove(name);
            }

            Offer(DataEntry.Of(array));
        }
    }

    /// <summary>
    /// Makes here, as far as its own data allow, the arrays that a fit made by its assignments. Constants are not repeated, nor
    /// is a name that this catalog already has.
    /// </summary>
    /// <param name="past">The fit's data.</param>
    /// <param name="areLaidAlike">
    /// Whether its files are laid out as the fit's were, so that <c>y=t(y)</c> is repeated too.
    /// </param>
    /// <exception cref="InputException">An assignment finds its data, and cannot use them.</exception>
    public void Continue(BoundData past, bool areLaidAlike = false)
    {
        AxisLabels[] times = [.. past.Arrays.SelectMany(array => array.Dimensions.Select((_, axis) => array.LabelsOf(axis)))
            .OfType<AxisLabels>().Where(labels => labels.IsTime)];
        bool hasYearParts = times.Any(labels => labels.Name.Contains(" and ", StringComparison.Ordinal));
        bool hasClocks = times.Any(labels => labels.Grid?.Scale.Kind == TimeKind.Moment);
        accounts.ForEach(account => (account.HasYearParts, account.HasClocks) = (hasYearParts, hasClocks));
        string[] own = [.. assignments.Select(LongLayout.Parse).OfType<LongLayout>().Select(layout => layout.Name)];
        foreach (string assignment in past.Assignments)
        {
            string name = assignment.Split('=', 2, StringSplitOptions.TrimEntries)[0];
            if (LongLayout.Parse(assignment) is { } layout && AliasIn(assignment) is null
                ? Tables.Any(layout.Suits) && !own.Contains(layout.Name)
                : OffersOf(name) is [] ? AliasIn(assignment) is not null || HasAllThatIsMentioned(assignment)
                : areLaidAlike && HasAllThatIsMentioned(assignment) && RValues.NamesIn(Parse(assignment).Term).Contains(name))
            {
                Set(assignment);
            }
        }
    }

    /// <summary>
    /// Labels for an axis of this length whose array has none: times from a table or from a vector such as <c>year</c>, or else a
    /// first column that the model does not use, such as a depth.
    /// </summary>
    public AxisLabels? FindAxis(int length)
    {
        var fitting = tables.FindAll(account => account.Table.RowCount == length);
        return fitting.Select(account => account.RowAxis).Concat(accounts.SelectMany(account => account.Axes))
            .Concat(arrays.Select(entry => TimesIn(entry, length)))
            .FirstOrDefault(axis => axis is { IsTime: true } && axis.Count == length)
            ?? (from account in fitting
                let first = account.Table.Columns[0]
                where first.Name != "" && !account.Used.Contains(first)
                select AxisLabels.Of(first)).FirstOrDefault();
    }

    /// <summary>What is offered under that name, or else under the only one that differs from it in case alone.</summary>
    /// <exception cref="InputException">Several differ in case alone.</exception>
    public IReadOnlyList<DataEntry> OffersOf(string name) => entries.GetValueOrDefault(SpellingOf(name)) ?? [];

    /// <summary>The array of that name, or else the only one whose name differs from it in case alone.</summary>
    public DataArray? Find(string name) => OneOf(name, [.. OffersOf(name).Select(offer => offer.Read())]);

    /// <summary>What several sources give for one name; null if there is none.</summary>
    /// <exception cref="InputException">They differ.</exception>
    public static DataArray? OneOf(string name, DataArray[] offers)
    {
        if (Array.Find(offers, offer => !AreSame(offers[0], offer)) is { } other)
        {
            string where = other.Source == offers[0].Source ? "twice" : $"here and in {offers[0].Source}";
            throw new InputException(
                $"{other.Source}: '{name}' is given {where}, with different values. Remove or rename one of them.");
        }

        return offers is [var array, ..] ? array with { Name = name } : null;
    }

    private static AxisLabels? TimesIn(DataEntry entry, int length) =>
        length > 1 && (TimeHeading.Is(entry.Name) || entry.Column is not null) && entry.TryRead() is { } array
            && array.Values.Length == length
            ? array.WholeLabelsOf(0) is { IsTime: true } own ? own
            : AxisLabels.OfHeadings(entry.Name, Array.ConvertAll(array.Values, CellText.Format))
            : null;

    private static (RSyntax Syntax, string Name, RTerm Term) Parse(string assignment)
    {
        var syntax = new RSyntax(assignment, $"--set {Quotation.Of(assignment)}", hasLines: false);
        return syntax.ParseStatements() is [{ Name: { } name } statement]
            ? (syntax, name, statement.Value)
            : throw syntax.Refuse(0, "write NAME=VALUE, such as N=100 or \"w=c(0.5,1.5)\".");
    }

    private bool HasAllThatIsMentioned(string assignment)
    {
        try
        {
            return RValues.NamesIn(Parse(assignment).Term).ToArray() is [_, ..] names
                && names.All(name => OffersOf(name) is not []);
        }
        catch (InputException)
        {
            // It gave a name to a heading that is none in R's notation, and that heading is not here.
            return false;
        }
    }

    // A heading such as "Flow (m3/s)" is no name in R's notation, but can be given one.
    private (string Alias, string Other)? AliasIn(string assignment) =>
        assignment.Split('=', 2, StringSplitOptions.TrimEntries) is [var alias, [var initial, ..] and var other]
        && DataName.IsValid(alias) && char.IsLetter(initial) && alias != other
        && other is not ("NA" or "NaN" or "Inf" or "TRUE" or "FALSE")
        && (DataName.IsValid(other) ? OffersOf(other) is [{ Column: not null }, ..] : entries.ContainsKey(other))
            ? (alias, other)
            : null;

    private TableAccount AccountOf(Table table)
    {
        accounts.Add(new TableAccount(table) { JoinColumns = Matcher.Joins.SelectMany(AxisMatcher.ColumnsOf) });
        return accounts[^1];
    }

    private void Arrange(LongLayout layout)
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
        DataArray array = layout.Arrange(account);
        if (account.Table.FindColumn(layout.Name) is { } replaced)
        {
            entries.Remove(replaced.Name);
        }

        var values = new TableColumn(account, account.Table.FindColumn(layout.Values)!);
        Offer(values.IsText
            ? new DataEntry(array.Name, array.Source, values.AsNumbers) { ReadText = () => array }
            : DataEntry.Of(array));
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
