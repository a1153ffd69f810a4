using System.Text.Json;

namespace PointMass.Runs;

/// <summary>Reads and writes the kinds of member that a run's JSON has. A wrong value throws as the framework's own do.</summary>
internal static class JsonMembers
{
    public static JsonElement? Optional(this JsonElement json, string name) =>
        json.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    public static string Text(this JsonElement json, string name) => AsText(json.GetProperty(name));

    public static string AsText(JsonElement value) => value.GetString() ?? throw new FormatException("A name is null.");

    public static int AtLeast(this JsonElement value, int least) =>
        value.GetInt32() >= least ? value.GetInt32() : throw new FormatException($"A count of {value} is below {least}.");

    /// <summary>NaN if it is absent or null.</summary>
    public static double Number(this JsonElement json, string name) => json.Optional(name)?.GetDouble() ?? double.NaN;

    public static T[] Items<T>(this JsonElement array, Func<JsonElement, T> read) => [.. array.EnumerateArray().Select(read)];

    /// <summary>Writes four decimals, or null for what is not a finite number.</summary>
    public static void WriteRounded(this Utf8JsonWriter json, string name, double value)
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

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    /// <summary>Writes whole numbers on one line.</summary>
    public static void WriteCounts(this Utf8JsonWriter json, string name, IEnumerable<int> counts)
    {
        json.WritePropertyName(name);
        json.WriteRawValue($"[{string.Join(", ", counts)}]", skipInputValidation: true);
    }

    public static void WriteObject(this Utf8JsonWriter json, string name, Action writeMembers)
    {
        json.WriteStartObject(name);
        writeMembers();
        json.WriteEndObject();
    }

    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
