using System.Text;
using System.Text.Json;

namespace PointMass.Cli.Display;

/// <summary>The members of a JSON object that a command prints. A number that is not finite is null.</summary>
internal sealed class JsonOutput(Utf8JsonWriter json)
{
    public static void Write(TextWriter output, Action<JsonOutput> writeMembers, bool isIndented = true)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = isIndented }))
        {
            json.WriteStartObject();
            writeMembers(new JsonOutput(json));
            json.WriteEndObject();
        }

        output.WriteLine(Encoding.UTF8.GetString(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
    }

    public void Number(string name, double value)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(double.IsFinite(value) ? FormattableString.Invariant($"{value}") : "null", skipInputValidation: true);
    }

    public void Whole(string name, long value) => json.WriteNumber(name, value);

    public void Flag(string name, bool value) => json.WriteBoolean(name, value);

    /// <summary>Leaves out a member that has no text.</summary>
    public void Text(string name, string? text)
    {
        if (text is not null)
        {
            json.WriteString(name, text);
        }
    }

    public void Texts(string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        Array.ForEach([.. texts], json.WriteStringValue);
        json.WriteEndArray();
    }

    public void Object(string name, Action writeMembers)
    {
        json.WriteStartObject(name);
        writeMembers();
        json.WriteEndObject();
    }

    public void Objects<T>(string name, IEnumerable<T> items, Action<T> writeMembers)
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
