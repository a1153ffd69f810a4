using System.Globalization;
using System.Reflection;
using System.Text.Json;

namespace PointMass.Runs;

/// <summary>
/// A sampler's options in <c>run.json</c>. Every settable number, switch, enum or text of the record is written,
/// so a new option needs no change here. (The framework's serializer would add a tenth of a second to every fit.)
/// </summary>
internal static class SamplerJson
{
    /// <summary>The name that the command line gives it.</summary>
    public static string NameOf(SamplerOptions sampler) => sampler switch
    {
        PmpmhSampler => "pmpmh",
        ParticleGibbsSampler particles => particles.AncestorSampling ? "pgas" : "pg",
        _ => "auto",
    };

    public static void Write(Utf8JsonWriter json, SamplerOptions sampler)
    {
        json.WriteStartObject();
        json.WriteString("name", NameOf(sampler));
        foreach (PropertyInfo option in OptionsOf(sampler))
        {
            json.WritePropertyName(KeyOf(option));
            WriteValue(json, option.GetValue(sampler));
        }

        json.WriteEndObject();
    }

    /// <summary>An option that the file does not mention keeps its default.</summary>
    public static SamplerOptions Read(JsonElement json)
    {
        SamplerOptions sampler = json.GetProperty("name").GetString() switch
        {
            "auto" => new AutoSampler(),
            "pmpmh" => new PmpmhSampler(),
            "pg" => new ParticleGibbsSampler { AncestorSampling = false },
            "pgas" => new ParticleGibbsSampler(),
            var other => throw new FormatException($"There is no sampler '{other}'."),
        };
        foreach (PropertyInfo option in OptionsOf(sampler))
        {
            if (json.TryGetProperty(KeyOf(option), out JsonElement value))
            {
                option.SetValue(
                    sampler, ReadValue(value, Nullable.GetUnderlyingType(option.PropertyType) ?? option.PropertyType));
            }
        }

        return sampler;
    }

    private static PropertyInfo[] OptionsOf(SamplerOptions sampler) =>
        Array.FindAll(sampler.GetType().GetProperties(), property => property.CanWrite);

    private static string KeyOf(PropertyInfo option) => JsonNamingPolicy.SnakeCaseLower.ConvertName(option.Name);

    private static void WriteValue(Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null:
                json.WriteNullValue();
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case int or long or double and > double.NegativeInfinity and < double.PositiveInfinity:
                json.WriteRawValue(Convert.ToString(value, CultureInfo.InvariantCulture)!);
                break;
            case Enum:
                json.WriteStringValue(value.ToString()!.ToLowerInvariant());
                break;
            case string or double:
                json.WriteStringValue(Convert.ToString(value, CultureInfo.InvariantCulture));
                break;
            default:
                throw new NotSupportedException($"An option of type {value.GetType()} cannot be saved.");
        }
    }

    private static object? ReadValue(JsonElement value, Type type) =>
        value.ValueKind == JsonValueKind.Null ? null
        : type.IsEnum ? Enum.Parse(type, value.ToString(), ignoreCase: true)
        : Convert.ChangeType(value.ToString(), type, CultureInfo.InvariantCulture);
}
