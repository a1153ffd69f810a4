using System.Text.RegularExpressions;

namespace PointMass.Data;

/// <summary>
/// A request such as <c>count[site,year]</c>, to make an array from a table that has a row for each of its elements.
/// </summary>
/// <param name="Name">The array's name, which is the column's unless written as <c>y=count[site,year]</c>.</param>
/// <param name="Values">The column of values.</param>
/// <param name="Keys">For each subscript, its column, or several as in <c>year+month</c>.</param>
internal sealed record LongLayout(string Name, string Values, string[][] Keys)
{
    /// <summary>A NaN like any other, but that an update can tell from a row that says NA, and so takes a value away.</summary>
    private const long NoRow = 0x7FF8_0000_0000_0001;

    /// <summary>Whether an element is missing because the table has no row for it.</summary>
    public static bool HasNoRow(double value) => BitConverter.DoubleToInt64Bits(value) == NoRow;

    /// <summary>Null if the text is not of that form.</summary>
    public static LongLayout? Parse(string text)
    {
        const StringSplitOptions Trim = StringSplitOptions.TrimEntries;
        Match match = Regex.Match(text, @"^(?:([^=\[\]]+)=)?([^=\[\]]+)\[([^\[\]]+)\]\s*$");
        string values = match.Groups[2].Value.Trim();
        return match.Success
            ? new(match.Groups[1].Success ? match.Groups[1].Value.Trim() : values, values,
                Array.ConvertAll(match.Groups[3].Value.Split(',', Trim), key => key.Split('+', Trim)))
            : null;
    }

    public bool Suits(Table table) => Keys.SelectMany(key => key).Append(Values).All(name => table.FindColumn(name) is not null);

    /// <summary>Makes the array, with NA where no row gives a value.</summary>
    /// <param name="account">The account of a table that it <see cref="Suits"/>.</param>
    /// <exception cref="InputException">A row lacks a label, or two rows give one element different values.</exception>
    public DataArray Arrange(TableAccount account)
    {
        Table table = account.Table;
        Column column = table.FindColumn(Values)!;
        Column[][] keys = Array.ConvertAll(Keys, key => Array.ConvertAll(key, name => table.FindColumn(name)!));
        LongAxis[] axes = Array.ConvertAll(keys, key => LongAxis.Of(key, account));
        double size = axes.Aggregate(1.0, (product, axis) => product * axis.Labels.Count);
        Sheet.RequireWithinLimit((long)Math.Min(size, long.MaxValue / 2), table.Source);

        var offered = new TableColumn(account, column);
        DataArray? factor = offered.IsText || column.Levels is not null ? offered.Numbered() : null;
        double[] given = factor?.Values ?? column.Numbers(), values = new double[(int)size];
        var givers = new int[values.Length];
        Array.Fill(values, BitConverter.Int64BitsToDouble(NoRow));
        int repeats = 0;
        for (int row = 0; row < given.Length; row++)
        {
            int at = 0;
            for (int axis = axes.Length - 1; axis >= 0; axis--)
            {
                at = (at * axes[axis].Labels.Count) + axes[axis].Places[row];
            }

            if (givers[at] > 0 && !values[at].Equals(given[row]))
            {
                string cell =
                    string.Join(" and ", keys.SelectMany(key => key).Select(key => $"{key.Name} {Quotation.Of(key[row])}"));
                throw new InputException(
                    $"{column.PlaceOf(row)}: {cell} came before, on line {column.LineOf(givers[at] - 1)}, with another "
                    + $"{Quotation.Of(column.Name)}. Combine the rows, or add the column that tells them apart to {this}.");
            }

            repeats += givers[at] > 0 ? 1 : 0;
            (values[at], givers[at]) = (given[row], row + 1);
        }

        var array = new DataArray(Name, Array.ConvertAll(axes, axis => axis.Labels.Count), values, table.Source)
        {
            LabelsOf = axis => axes.ElementAtOrDefault(axis)?.Labels,
            Levels = factor?.Levels,
        };
        account.UseInAnyOrder(column);
        account.AddArray(array, $"with NA for the {values.Length - given.Length + repeats} that have no row"
            + (repeats > 0 ? $"; {repeats} rows repeat a value" : ""));
        return array;
    }

    public override string ToString() => $"{Values}[{string.Join(',', Keys.Select(key => string.Join('+', key)))}]";
}
