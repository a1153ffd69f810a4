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
        if (inputs.Bound is { } bound)
        {
            json.WriteObject("bound", () =>
            {
                json.WriteString("path", bound.Path);
                json.WriteNumber("checksum", bound.Checksum);
            });
        }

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
            Bound = json.Optional("bound") is { } bound ? new(ReadPath(bound), bound.GetProperty("checksum").GetUInt32()) : null,
        };

    private static void Write(Utf8JsonWriter json, StoredData data)
    {
        json.WriteObjects("files", data.Files, file =>
        {
            json.WriteString("path", file.Path);
            json.WriteString(
                "rules", file.Rules switch { TableRules.Format1 => "format-1", TableRules.Plain => "plain", _ => "whole-table" });
            if (file.MatrixName is not null)
            {
                json.WriteString("matrix", file.MatrixName);
            }
        });
        json.WriteTexts("set", data.Assignments);
        if (data.Joins.Count > 0)
        {
            json.WriteTexts("join", data.Joins);
        }
    }

    private static StoredData ReadData(JsonElement data) =>
        new(data.GetProperty("files").Items(ReadFile), data.GetProperty("set").Items(JsonMembers.AsText))
        {
            Joins = data.Optional("join")?.Items(JsonMembers.AsText) ?? [],
        };

    private static DataFile ReadFile(JsonElement file) =>
        new(file.Optional("matrix")?.GetString(), ReadPath(file)) { Rules = ReadRules(file) };

    /// <summary>Overwriting a run deletes these files, so a path must not lead out of the folder.</summary>
    private static string ReadPath(JsonElement file)
    {
        string path = file.Text("path");
        return path.Split('/', '\\') is ["data" or "init", not ("" or "." or "..")]
            ? path
            : throw new FormatException($"'{path}' is not a file of the run.");
    }

    private static TableRules ReadRules(JsonElement file) => file.Optional("rules")?.GetString() switch
    {
        "whole-table" => TableRules.Format2,
        "plain" => TableRules.Plain,
        "format-1" or null => TableRules.Format1,
        var other => throw new FormatException($"'{other}' is no way of reading a table that this version knows."),
    };
}
