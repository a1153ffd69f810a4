using System.Text.Json;
using PointMass.Data;

namespace PointMass.Runs;

/// <summary>The members of <c>inputs</c> in <c>run.json</c>, which are the <see cref="StoredInputs"/>.</summary>
internal static class InputsJson
{
    public static void Write(Utf8JsonWriter json, StoredInputs inputs)
    {
        json.WriteObject("data", () => Write(json, inputs.Data));
        json.WriteObject("init", () => Write(json, inputs.Initial));
        json.WriteObjects("init_by_chain", inputs.InitialByChain, own => Write(json, own));
        json.WriteNumber("checksum", inputs.Checksum);
        if (inputs.Tables is { } tables)
        {
            json.WritePropertyName("tables");
            tables.WriteTo(json);
        }
    }

    public static StoredInputs Read(JsonElement json) =>
        new(ReadData(json.GetProperty("data")), ReadData(json.GetProperty("init")), json.GetProperty("checksum").GetUInt32())
        {
            InitialByChain = json.Optional("init_by_chain")?.Items(ReadData) ?? [],
            Tables = json.Optional("tables")?.Clone(),
        };

    private static void Write(Utf8JsonWriter json, StoredData data)
    {
        json.WriteObjects("files", data.Files, file =>
        {
            json.WriteString("path", file.Path);
            json.WriteString(
                "rules", file.Rules switch { TableRules.Current => "whole-table", TableRules.Plain => "plain", _ => "format-1" });
            if (file.MatrixName is not null)
            {
                json.WriteString("matrix", file.MatrixName);
            }
        });
        json.WriteTexts("set", data.Assignments);
    }

    private static StoredData ReadData(JsonElement data) =>
        new(data.GetProperty("files").Items(ReadFile), data.GetProperty("set").Items(JsonMembers.AsText));

    /// <summary>Overwriting a run deletes these files, so a path must not lead out of the folder.</summary>
    private static DataFile ReadFile(JsonElement file)
    {
        string path = file.Text("path");
        return path.Split('/', '\\') is ["data" or "init", not ("" or "." or "..")]
            ? new DataFile(file.Optional("matrix")?.GetString(), path) { Rules = ReadRules(file) }
            : throw new FormatException($"'{path}' is not a file of the run.");
    }

    private static TableRules ReadRules(JsonElement file) => file.Optional("rules")?.GetString() switch
    {
        "whole-table" => TableRules.Current,
        "plain" => TableRules.Plain,
        "format-1" or null => TableRules.Format1,
        var other => throw new FormatException($"'{other}' is no way of reading a table that this version knows."),
    };
}
