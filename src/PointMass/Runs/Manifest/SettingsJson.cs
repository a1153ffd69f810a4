using System.Text.Json;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Sampling;

namespace PointMass.Runs;

/// <summary>The members of <c>run.json</c> that hold the <see cref="RunSettings"/>.</summary>
internal static class SettingsJson
{
    public static void Write(Utf8JsonWriter json, RunSettings settings)
    {
        json.WriteString("model", settings.ModelName);
        json.WriteNumber("seed", settings.Seed);
        json.WriteObject("settings", () => WriteOptions(json, settings));
        if (settings.Update is { } update)
        {
            json.WriteObject("update", () => update.Write(json));
        }

        string[] columns = settings.Columns.StanNames();
        int written = 0;
        json.WriteObjects("variables", settings.Columns.Variables, variable =>
        {
            json.WriteString("name", variable.Name);
            json.WriteString("column", columns[written++]);
            json.WriteCounts("dimensions", variable.Dimensions);
            if (variable.Offsets is not null)
            {
                json.WriteCounts("elements", variable.Offsets.Select(offset => offset + 1));
            }
        });
    }

    public static RunSettings Read(JsonElement root)
    {
        JsonElement options = root.GetProperty("settings");
        return new RunSettings
        {
            ModelName = root.Text("model"),
            Seed = root.GetProperty("seed").GetInt64(),
            Chains = options.GetProperty("chains").AtLeast(1),
            Warmup = options.GetProperty("warmup").AtLeast(0),
            Draws = options.GetProperty("draws").AtLeast(1),
            Thin = options.GetProperty("thin").AtLeast(1),
            MostThin = options.Optional("max_thin")?.AtLeast(1),
            UntilEss = options.Optional("until_ess")?.AtLeast(1),
            MaxDraws = options.Optional("max_draws")?.AtLeast(1),
            Monitor = options.Optional("monitor")?.Items(JsonMembers.AsText),
            LeftOut = options.Optional("left_out")?.Items(JsonMembers.AsText),
            Update = root.Optional("update") is { } update ? UpdateRecord.Read(update) : null,
            Sampler = SamplerJson.Read(options.GetProperty("sampler")),
            Columns = new DrawColumns(root.GetProperty("variables").Items(ReadVariable)),
        };
    }

    private static void WriteOptions(Utf8JsonWriter json, RunSettings settings)
    {
        json.WriteNumber("chains", settings.Chains);
        json.WriteNumber("warmup", settings.Warmup);
        json.WriteNumber("draws", settings.Draws);
        json.WriteNumber("thin", settings.Thin);
        if (settings.MostThin is { } most)
        {
            json.WriteNumber("max_thin", most);
        }

        if (settings is { UntilEss: { } target, MaxDraws: { } limit })
        {
            json.WriteNumber("until_ess", target);
            json.WriteNumber("max_draws", limit);
        }

        if (settings.Monitor is not null)
        {
            json.WriteTexts("monitor", settings.Monitor);
        }

        if (settings.LeftOut is not null)
        {
            json.WriteTexts("left_out", settings.LeftOut);
        }

        json.WritePropertyName("sampler");
        SamplerJson.Write(json, settings.Sampler);
    }

    private static MonitoredVariable ReadVariable(JsonElement json)
    {
        var variable = new Variable(json.Text("name"), json.GetProperty("dimensions").Items(extent => extent.AtLeast(0)), 0);
        int[]? offsets = json.Optional("elements")?.Items(element => element.AtLeast(1) - 1);
        return offsets is null || offsets.Zip([.. offsets.Skip(1), variable.Length]).All(pair => pair.First < pair.Second)
            ? new MonitoredVariable(variable, offsets)
            : throw new FormatException($"The elements of '{variable.Name}' do not rise within its dimensions.");
    }
}
