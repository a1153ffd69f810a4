using System.Buffers;
using System.Text.Json;
using PointMass.Data;

namespace PointMass.Runs;

/// <summary>
/// The accounts of a run's tables, as <c>run.json</c> keeps them. They are written once, and never interpreted.
/// </summary>
internal static class TablesJson
{
    private const int MostLines = 100;

    public static JsonElement Of(IReadOnlyList<TableAccount> accounts)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WriteObjects("tables", accounts, account => Write(json, account));
            json.WriteEndObject();
        }

        return JsonElement.Parse(bytes.WrittenSpan).GetProperty("tables");
    }

    private static void Write(Utf8JsonWriter json, TableAccount account)
    {
        Table table = account.Table;
        json.WriteString("source", table.Source);
        json.WriteNumber("rows", table.RowCount);
        if (table.Layout.HeaderLine is { } header)
        {
            json.WriteNumber("header_line", header);
        }

        json.WriteNumber("first_line", table.Columns[0].LineOf(0));
        json.WriteNumber("last_line", table.Columns[0].LineOf(table.RowCount - 1));
        json.WriteTexts("time", table.Times?.Columns.Select(column => column.Name) ?? []);
        json.WriteString("labels", table.Labels?.Name);
        json.WriteTexts("used", account.Used.Select(column => column.Name));
        json.WriteTexts("arrays", account.Arrays);
        json.WriteObjects("left_out", table.Layout.LeftOut, rows =>
        {
            json.WriteString("as", rows.Role.ToString().ToLowerInvariant());
            WriteLines(json, rows.Lines);
        });
        json.WriteObjects("taken_as_missing", account.UnusualMissing(), cells =>
        {
            json.WriteString("column", cells.Column.Name);
            WriteLines(json, Array.ConvertAll(cells.Rows, cells.Column.LineOf));
        });
    }

    private static void WriteLines(Utf8JsonWriter json, IReadOnlyList<int> lines)
    {
        json.WriteNumber("count", lines.Count);
        json.WriteCounts("lines", lines.Take(MostLines));
    }
}
