using System.Globalization;
using System.Text.Json;

namespace PointMass.Data;

/// <summary>Tables in JSON: a list of records, or what pandas writes, by columns, by its index or split.</summary>
internal static class JsonTables
{
    /// <summary>The table that a value is, or null. Messages number its rows as records.</summary>
    public static Table? Read(JsonElement value, string path, TableRules rules)
    {
        if (value.ValueKind == JsonValueKind.Array)
        {
            return value.GetArrayLength() > 0 && value.EnumerateArray().All(IsRecord)
                ? FromRecords([], [.. value.EnumerateArray()], path, rules)
                : null;
        }

        if (!IsRecord(value) || rules == TableRules.Format1)
        {
            return null;
        }

        if (value.TryGetProperty("columns", out var names) && value.TryGetProperty("data", out var rows) && IsList(names)
            && IsList(rows) && rows.EnumerateArray().All(row => IsList(row) && row.GetArrayLength() == names.GetArrayLength()))
        {
            JsonElement[][] cells = [.. rows.EnumerateArray().Select(row => row.EnumerateArray().ToArray())];
            string[] index = value.TryGetProperty("index", out var keys) && IsList(keys) && keys.GetArrayLength() == cells.Length
                ? [.. keys.EnumerateArray().Select(JsonData.TextOf)]
                : [];
            return Build(index, [.. names.EnumerateArray().Select(JsonData.TextOf)], cells.Length, path, rules,
                (row, column) => JsonData.TextOf(cells[row][column]));
        }

        JsonProperty[] parts = [.. value.EnumerateObject()];
        if (!parts.All(part => IsRecord(part.Value) && part.Value.EnumerateObject().All(cell => IsScalar(cell.Value))))
        {
            return null;
        }

        return parts.All(part => CellText.IsNumber(part.Name) || TimeText.IsDate(part.Name))
            && parts[0].Value.EnumerateObject().Any(cell => DataName.IsValid(cell.Name))
            ? FromRecords(Array.ConvertAll(parts, part => part.Name), Array.ConvertAll(parts, part => part.Value), path, rules)
            : FromColumns(parts, path, rules);
    }

    private static bool IsRecord(JsonElement value) => value.ValueKind == JsonValueKind.Object && value.GetPropertyCount() > 0;

    private static bool IsList(JsonElement value) => value.ValueKind == JsonValueKind.Array && value.GetArrayLength() > 0;

    private static bool IsScalar(JsonElement value) => value.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array);

    private static Table FromRecords(string[] index, JsonElement[] records, string path, TableRules rules)
    {
        string[] names = [.. records.SelectMany(record => record.EnumerateObject()).Select(field => field.Name).Distinct()];
        return Build(index, names, records.Length, path, rules, (row, column) =>
            records[row].TryGetProperty(names[column], out var field) ? JsonData.TextOf(field) : "");
    }

    private static Table FromColumns(JsonProperty[] columns, string path, TableRules rules)
    {
        var cells = Array.ConvertAll(columns, column => column.Value.EnumerateObject().DistinctBy(cell => cell.Name)
            .ToDictionary(cell => cell.Name, cell => JsonData.TextOf(cell.Value)));
        string[] index = [.. cells.SelectMany(column => column.Keys).Distinct()];

        // A writer that sorts its keys puts "10" before "2".
        if (index.All(key => CellText.IsNumber(key)) && index.SequenceEqual(index.Order(StringComparer.Ordinal)))
        {
            index = [.. index.OrderBy(key => CellText.NumberOf(key))];
        }

        return Build(index, [.. columns.Select(column => column.Name)], index.Length, path, rules,
            (row, column) => cells[column].GetValueOrDefault(index[row], ""));
    }

    // The index, if there is one, becomes a first column with no name.
    private static Table Build(
        string[] index, string[] names, int count, string path, TableRules rules, Func<int, int, string> cellAt)
    {
        bool areDates = index.Any(key => Math.Abs(CellText.NumberOf(key)) > 1e10);
        int first = index is [] ? 0 : 1;
        var sheet = Sheet.Of($"{path}, record", count, first + names.Length, (row, column) =>
            column >= first ? cellAt(row, column - first)
            : areDates && TimeText.DateOf(CellText.NumberOf(index[row]), countsWeeks: false) is { } date
                ? date.Start.ToString(date.Unit == TimeUnit.Hour ? "s" : "yyyy-MM-dd", CultureInfo.InvariantCulture)
            : index[row]);
        return Table.FromRecords(path, sheet, [.. Enumerable.Repeat("", first), .. names.Select(name => name.Trim())], rules);
    }
}
