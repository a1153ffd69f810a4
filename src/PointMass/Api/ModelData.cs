using PointMass.Data;
using PointMass.Runs;

namespace PointMass;

/// <summary>
/// Named numbers for a model: its data and constants, or starting values. NaN is a missing value.
/// Immutable: each method returns a copy that holds more.
/// </summary>
public sealed class ModelData
{
    /// <summary>Starts with nothing.</summary>
    public ModelData() => Inputs = DataInputs.None;

    internal ModelData(DataInputs inputs) => Inputs = inputs;

    internal DataInputs Inputs { get; }

    /// <summary>Reads files, as <see cref="WithFile"/> does.</summary>
    /// <exception cref="InputException">A file cannot be opened.</exception>
    public static ModelData Load(params IEnumerable<string> paths) =>
        paths.Aggregate(new ModelData(), (data, path) => data.WithFile(path));

    /// <summary>
    /// Adds a CSV, TSV, xlsx, JSON, JSON Lines, R or WinBUGS file. It is read now, and interpreted when a model uses it.
    /// </summary>
    /// <param name="path">The file; or <c>NAME=FILE</c>, to take a whole table as one matrix.</param>
    /// <exception cref="InputException">The file cannot be opened.</exception>
    public ModelData WithFile(string path) =>
        new(Inputs with { Files = [.. Inputs.Files, InputFile.Read(DataFile.Parse(path))] });

    /// <summary>
    /// Adds a constant written as for <c>--set</c>, such as <c>N0=1000</c> or <c>w=c(1,2)</c>. It may mention data added before
    /// it.
    /// </summary>
    public ModelData WithAssignment(string assignment) => new(Inputs with { Assignments = [.. Inputs.Assignments, assignment] });

    /// <summary>
    /// Makes an array from a table that has a row for each of its elements, as <c>--long</c> does. Absent rows are missing.
    /// </summary>
    /// <param name="layout">Columns, as in <c>count[site,year]</c>; or <c>y=count[site,year]</c> to name the array too.</param>
    /// <exception cref="InputException">The layout is not of that form.</exception>
    public ModelData WithLongTable(string layout) => LongLayout.Parse(layout) is not null
        ? WithAssignment(layout)
        : throw new InputException($"--long {Quotation.Of(layout)}: write the column of values, and in brackets the columns "
            + "that place them, such as \"count[site,year]\".");

    /// <summary>
    /// Aligns the tables that have a column by its values, as <c>--join</c> does. The others follow the table of the
    /// observations.
    /// </summary>
    /// <param name="columns">Such as <c>year</c>; or <c>site,year</c>, if it takes several to name a row.</param>
    /// <exception cref="InputException">A name is empty.</exception>
    public ModelData WithJoin(string columns) => AxisMatcher.ColumnsOf(columns).Contains("")
        ? throw new InputException($"--join {Quotation.Of(columns)}: name a column, or several as in site,year.")
        : new(Inputs with { Joins = [.. Inputs.Joins, columns] });

    /// <summary>Adds a scalar.</summary>
    /// <exception cref="InputException">A model could not have such a name.</exception>
    public ModelData With(string name, double value) => With(name, [], [value]);

    /// <summary>Adds a copy of a vector.</summary>
    /// <exception cref="InputException">A model could not have such a name.</exception>
    public ModelData With(string name, IEnumerable<double> values)
    {
        double[] copy = [.. values];
        return With(name, [copy.Length], copy);
    }

    /// <summary>Adds a copy of a matrix, whose <c>[0, 1]</c> is the model's <c>[1, 2]</c>.</summary>
    /// <exception cref="InputException">A model could not have such a name.</exception>
    public ModelData With(string name, double[,] values)
    {
        int rows = values.GetLength(0);
        return With(
            name, [rows, values.GetLength(1)], [.. Enumerable.Range(0, values.Length).Select(i => values[i % rows, i / rows])]);
    }

    /// <summary>
    /// Data for each value of a column, in order of first appearance, as <see cref="RunSet"/> takes them. Every table that has
    /// the column is split, and the first of them says which groups there are. All else is shared.
    /// </summary>
    /// <exception cref="InputException">A file cannot be read, no table has the column, or a cell of it is empty.</exception>
    public IReadOnlyDictionary<string, ModelData> SplitBy(string column) => Wrap(DataGroups.ByColumn(Inputs, column));

    /// <summary>
    /// Data for each data file in a folder, named after the file, as <see cref="RunSet"/> takes them. All else is shared.
    /// </summary>
    /// <param name="folder">The folder; or <c>NAME=FOLDER</c>, to take each file as one matrix.</param>
    /// <exception cref="InputException">There is no such folder, or it holds no data file.</exception>
    public IReadOnlyDictionary<string, ModelData> WithEachFile(string folder) =>
        Wrap(DataGroups.ByFile(Inputs, DataFile.Parse(folder)));

    private static OrderedDictionary<string, ModelData> Wrap(IEnumerable<(string Name, DataInputs Data)> groups) =>
        new(groups.Select(group => KeyValuePair.Create(group.Name, new ModelData(group.Data))));

    private ModelData With(string name, int[] dimensions, double[] values)
    {
        if (!DataName.IsValid(name))
        {
            throw new InputException($"'{name}' cannot name data. Use a letter, then letters, digits, '.' and '_'.");
        }

        var added = new DataArray(name, dimensions, values, "the arrays given");
        return new(Inputs with { Arrays = [.. Inputs.Arrays.Where(array => array.Name != name), added] });
    }
}
