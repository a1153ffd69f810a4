using System.Text.Json;
using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Runs;

/// <summary>A run's <c>run.json</c>. The chains' moves and times are written for people, and never read back.</summary>
internal sealed record RunManifest(RunSettings Settings, StoredInputs Inputs)
{
    private const string Format = "pointmass-run";
    private const int FormatVersion = 1;

    /// <summary>Puts a new run into a folder that has none.</summary>
    public static RunManifest Start(RunFolder folder, RunSettings settings, string model, DataInputs data, DataInputs? initial)
    {
        var manifest = new RunManifest(settings, StoredInputs.Store(folder, model, data, initial ?? DataInputs.None));
        manifest.Write(folder, []);
        return manifest;
    }

    /// <exception cref="InputException">The folder is not a run, or is one that this version cannot read.</exception>
    public static RunManifest Read(RunFolder folder)
    {
        if (!File.Exists(folder.Manifest))
        {
            throw new InputException(GroupIndex.IsIn(folder.Path)
                ? $"{folder.Path} holds many runs. Name one of them: they are in {folder.PathOf(GroupIndex.RunsFolder)}."
                : Directory.Exists(folder.Path)
                ? $"{folder.Path} is not a run: it has no run.json. Name the folder that a fit wrote."
                : $"{folder.Path}: there is no such folder. Name the folder that a fit wrote.");
        }

        return JsonFile.Read(folder.Manifest, root =>
        {
            if (!root.TryGetProperty("format", out JsonElement format) || !format.ValueEquals(Format))
            {
                throw new InputException($"{folder.Path} is not a run: its run.json was not written by PointMass.");
            }

            int version = root.GetProperty("format_version").GetInt32();
            return version == FormatVersion
                ? new RunManifest(ReadSettings(root), ReadInputs(root.GetProperty("inputs")))
                : throw new InputException(
                    $"{folder.Manifest} has format {version}, and this PointMass reads {FormatVersion}. Update PointMass.");
        });
    }

    /// <param name="folder">The run's folder.</param>
    /// <param name="chains">Each chain's status, null before the end of its warm-up; or none at all.</param>
    public void Write(RunFolder folder, IReadOnlyList<ChainStatus?> chains) => JsonFile.Write(folder.Manifest, json =>
    {
        json.WriteString("format", Format);
        json.WriteNumber("format_version", FormatVersion);
        json.WriteString("pointmass_version", typeof(RunManifest).Assembly.GetName().Version!.ToString(3));
        json.WriteString("model", Settings.ModelName);
        json.WriteNumber("seed", Settings.Seed);
        WriteSettings(json);
        WriteInputs(json);
        WriteVariables(json);
        WriteChains(json, chains);
    });

    private static RunSettings ReadSettings(JsonElement root)
    {
        JsonElement settings = root.GetProperty("settings");
        return new RunSettings
        {
            ModelName = Text(root.GetProperty("model")),
            Seed = root.GetProperty("seed").GetInt64(),
            Chains = AtLeast(1, settings.GetProperty("chains")),
            Warmup = AtLeast(0, settings.GetProperty("warmup")),
            Draws = AtLeast(1, settings.GetProperty("draws")),
            Thin = AtLeast(1, settings.GetProperty("thin")),
            UntilEss = settings.TryGetProperty("until_ess", out JsonElement target) ? AtLeast(1, target) : null,
            MaxDraws = settings.TryGetProperty("max_draws", out JsonElement limit) ? AtLeast(1, limit) : null,
            Monitor = settings.TryGetProperty("monitor", out JsonElement monitor)
                ? [.. monitor.EnumerateArray().Select(Text)]
                : null,
            Sampler = SamplerJson.Read(settings.GetProperty("sampler")),
            Columns = new DrawColumns(root.GetProperty("variables").EnumerateArray().Select(variable => new Variable(
                Text(variable.GetProperty("name")),
                [.. variable.GetProperty("dimensions").EnumerateArray().Select(extent => AtLeast(0, extent))],
                0))),
        };
    }

    private static StoredInputs ReadInputs(JsonElement inputs) => new(
        ReadData(inputs.GetProperty("data")), ReadData(inputs.GetProperty("init")), inputs.GetProperty("checksum").GetUInt32());

    private static StoredData ReadData(JsonElement data) =>
        new([.. data.GetProperty("files").EnumerateArray().Select(ReadFile)],
            [.. data.GetProperty("set").EnumerateArray().Select(Text)]);

    /// <summary>Overwriting a run deletes these files, so a path must not lead out of the folder.</summary>
    private static DataFile ReadFile(JsonElement file)
    {
        string path = Text(file.GetProperty("path"));
        return path.Split('/', '\\') is ["data" or "init", not ("" or "." or "..")]
            ? new DataFile(file.TryGetProperty("matrix", out JsonElement matrix) ? Text(matrix) : null, path)
            : throw new FormatException($"'{path}' is not a file of the run.");
    }

    private static string Text(JsonElement value) => value.GetString() ?? throw new FormatException("A name is null.");

    private static int AtLeast(int least, JsonElement value) =>
        value.GetInt32() >= least ? value.GetInt32() : throw new FormatException($"A count of {value} is below {least}.");

    private static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    private static void WriteRounded(Utf8JsonWriter json, string name, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumber(name, Math.Round(value, 4));
        }
        else
        {
            json.WriteNull(name);
        }
    }

    private static void WriteData(Utf8JsonWriter json, string name, StoredData data)
    {
        json.WriteStartObject(name);
        json.WriteStartArray("files");
        foreach (DataFile file in data.Files)
        {
            json.WriteStartObject();
            json.WriteString("path", file.Path);
            if (file.MatrixName is not null)
            {
                json.WriteString("matrix", file.MatrixName);
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
        WriteTexts(json, "set", data.Assignments);
        json.WriteEndObject();
    }

    private static void WriteMoves(Utf8JsonWriter json, IReadOnlyList<MoveSummary> moves)
    {
        json.WriteStartArray("moves");
        foreach (MoveSummary move in moves)
        {
            json.WriteStartObject();
            json.WriteString("name", move.Name);
            json.WriteString("target", move.Target);
            json.WriteString("settings", move.Settings);
            WriteRounded(json, "uses_per_iteration", move.UsesPerIteration);
            WriteRounded(json, "acceptance", move.Acceptance);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private void WriteSettings(Utf8JsonWriter json)
    {
        json.WriteStartObject("settings");
        json.WriteNumber("chains", Settings.Chains);
        json.WriteNumber("warmup", Settings.Warmup);
        json.WriteNumber("draws", Settings.Draws);
        json.WriteNumber("thin", Settings.Thin);
        if (Settings is { UntilEss: { } target, MaxDraws: { } limit })
        {
            json.WriteNumber("until_ess", target);
            json.WriteNumber("max_draws", limit);
        }

        if (Settings.Monitor is not null)
        {
            WriteTexts(json, "monitor", Settings.Monitor);
        }

        json.WritePropertyName("sampler");
        SamplerJson.Write(json, Settings.Sampler);
        json.WriteEndObject();
    }

    private void WriteInputs(Utf8JsonWriter json)
    {
        json.WriteStartObject("inputs");
        WriteData(json, "data", Inputs.Data);
        WriteData(json, "init", Inputs.Initial);
        json.WriteNumber("checksum", Inputs.Checksum);
        json.WriteEndObject();
    }

    private void WriteVariables(Utf8JsonWriter json)
    {
        json.WriteStartArray("variables");
        string[] columns = Settings.Columns.StanNames();
        for (int i = 0; i < columns.Length; i++)
        {
            json.WriteStartObject();
            json.WriteString("name", Settings.Columns.Variables[i].Name);
            json.WriteString("column", columns[i]);
            json.WritePropertyName("dimensions");
            json.WriteRawValue($"[{string.Join(", ", Settings.Columns.Variables[i].Dimensions)}]", skipInputValidation: true);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private void WriteChains(Utf8JsonWriter json, IReadOnlyList<ChainStatus?> chains)
    {
        json.WriteStartArray("chains");
        for (int i = 0; i < chains.Count; i++)
        {
            if (chains[i] is { } status)
            {
                json.WriteStartObject();
                json.WriteNumber("chain", i + 1);
                json.WriteNumber("draws", status.Iterations / Settings.Thin);
                WriteRounded(json, "warmup_seconds", status.WarmupSeconds);
                WriteRounded(json, "sampling_seconds", status.SamplingSeconds);
                WriteMoves(json, status.Moves);
                json.WriteEndObject();
            }
        }

        json.WriteEndArray();
    }
}
