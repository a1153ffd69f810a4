using System.Text.Json;

namespace PointMass.Data;

/// <summary>Reads the JSON in which a program gives its tables, and its arrays with their axes: see docs/protocol.md.</summary>
internal sealed class ClientData(string path)
{
    private const string Mark = "pointmass_data";

    public static bool Is(JsonElement root) => root.ValueKind == JsonValueKind.Object && root.TryGetProperty(Mark, out _);

    /// <exception cref="InputException">It is of another version, or not of the form.</exception>
    public void Read(JsonElement root, DataCatalog catalog)
    {
        if (JsonData.ToNumber(root.GetProperty(Mark)) != 1)
        {
            throw Refuse($"this PointMass reads only \"{Mark}\": 1, not {Quotation.Of(TextOf(root.GetProperty(Mark)))}.");
        }

        Array.ForEach(ListOf(root, "tables") ?? [], table => catalog.Add(TableOf(table)));
        Array.ForEach(ListOf(root, "arrays") ?? [], array => catalog.Add(EntryOf(array)));
    }

    private static string TextOf(JsonElement cell) => cell.ValueKind switch
    {
        JsonValueKind.Null => "NA",
        JsonValueKind.True => "1",
        JsonValueKind.False => "0",
        _ => JsonData.TextOf(cell),
    };

    // A label that is a number keeps its spelling, where a cell may gain a zero.
    private static string LabelOf(JsonElement label) =>
        label.ValueKind == JsonValueKind.Number ? label.GetRawText() : TextOf(label);

    private static int CountOf(JsonElement extent) =>
        JsonData.ToNumber(extent) is { } count and <= int.MaxValue && double.IsInteger(count) ? (int)count : -1;

    private Table TableOf(JsonElement table)
    {
        JsonElement[] columns = ListOf(table, "columns") ?? [];
        string source = NameOf(table) is { Length: > 0 } name ? $"{path}, {Quotation.Of(name)}" : path;
        JsonElement[][] cells = Array.ConvertAll(columns, ValuesOf);
        if (cells is not [{ Length: > 0 and int rows }, ..] || cells.Any(column => column.Length != rows))
        {
            throw new InputException($"{source}: a table needs at least one row, and columns that are equally long.");
        }

        string[]?[] levels = Array.ConvertAll(columns, LevelsOf);
        double[]?[] codes = [.. columns.Select((column, at) => levels[at] is null ? null : NumbersOf(column, levels[at]))];
        var sheet = Sheet.Of($"{source}, row", rows, columns.Length, (row, column) =>
            codes[column] is not { } own ? TextOf(cells[column][row])
            : double.IsNaN(own[row]) ? "NA"
            : levels[column]![(int)own[row] - 1]);
        var plain = Table.FromRecords(source, sheet, Array.ConvertAll(columns, NameOf), TableRules.Current);
        return new Table(source, [.. plain.Columns.Select((column, at) => codes[at] is { } own
            ? column.WithCodes(Sheet.Of(sheet.Source, rows, 1, (row, _) => CellText.Format(own[row])), levels[at])
            : column)])
        { Layout = plain.Layout };
    }

    private DataEntry EntryOf(JsonElement array)
    {
        var read = new Lazy<DataArray>(() => ArrayOf(array));
        return new DataEntry(NameOf(array), path, () => read.Value);
    }

    private DataArray ArrayOf(JsonElement array)
    {
        (string name, string[]? levels) = (NameOf(array), LevelsOf(array));
        double[] values = NumbersOf(array, levels);
        int[] dimensions = ListOf(array, "dimensions") is { } extents
            ? Array.ConvertAll(extents, CountOf)
            : [values.Length];
        if (dimensions.Any(extent => extent < 0) || dimensions.Aggregate(1.0, (all, extent) => all * extent) != values.Length)
        {
            throw Refuse($"the dimensions of {Quotation.Of(name)} do not match its {values.Length} values.");
        }

        JsonElement[] given = ListOf(array, "axes") ?? [];
        AxisLabels?[] axes = given.Length == 0 || given.Length == dimensions.Length
            ? [.. given.Select((axis, at) => AxisOf(axis, dimensions[at], name))]
            : throw Refuse($"{Quotation.Of(name)} has {dimensions.Length} dimensions, but {given.Length} axes.");
        return new DataArray(name, dimensions, values, path)
        {
            LabelsOf = axes.ElementAtOrDefault,
            Levels = levels is null ? null : AxisLabels.Of(name, levels),
        };
    }

    private AxisLabels? AxisOf(JsonElement axis, int extent, string array) =>
        ListOf(axis, "labels") is not { } labels || extent == 0 ? null
        : labels.Length == extent ? AxisLabels.OfHeadings(NameOf(axis), Array.ConvertAll(labels, LabelOf))
        : throw Refuse($"an axis of {Quotation.Of(array)} has {extent} places, but {labels.Length} labels.");

    private double[] NumbersOf(JsonElement owner, string[]? levels) => Array.ConvertAll(ValuesOf(owner), cell =>
        JsonData.ToNumber(cell) is not { } number
            ? throw Refuse($"{Quotation.Of(NameOf(owner))} holds {Quotation.Of(TextOf(cell))}, which is not a number.")
        : levels is null || double.IsNaN(number) || (double.IsInteger(number) && number >= 1 && number <= levels.Length) ? number
        : throw Refuse($"{Quotation.Of(NameOf(owner))} has {levels.Length} levels, so none is number {TextOf(cell)}."));

    private string[]? LevelsOf(JsonElement owner) =>
        ListOf(owner, "levels") is not { Length: > 0 } levels ? null
        : Array.ConvertAll(levels, LabelOf) is var texts && texts.Distinct().Count() == texts.Length ? texts
        : throw Refuse($"{Quotation.Of(NameOf(owner))} has two levels that are spelt alike.");

    private JsonElement[] ValuesOf(JsonElement owner) =>
        ListOf(owner, "values") ?? throw Refuse($"{Quotation.Of(NameOf(owner))} has no \"values\".");

    private string NameOf(JsonElement owner) => MemberOf(owner, "name") is { } name ? LabelOf(name) : "";

    private JsonElement[]? ListOf(JsonElement owner, string key) => MemberOf(owner, key) switch
    {
        null => null,
        { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray()],
        _ => throw Refuse($"\"{key}\" must be a list."),
    };

    private JsonElement? MemberOf(JsonElement owner, string key) => owner.ValueKind switch
    {
        JsonValueKind.Null => null,
        JsonValueKind.Object => owner.TryGetProperty(key, out var value) && value.ValueKind != JsonValueKind.Null ? value : null,
        _ => throw Refuse($"{Quotation.Of(owner.GetRawText())} stands where an object with \"{key}\" should."),
    };

    private InputException Refuse(string problem) => new($"{path}: {problem}");
}
