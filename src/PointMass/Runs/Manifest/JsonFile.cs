using System.Text.Json;
using PointMass.Data;
using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>The files of a run that hold one JSON object.</summary>
internal static class JsonFile
{
    /// <exception cref="InputException">The file cannot be read, or lacks what <paramref name="read"/> looks for.</exception>
    public static T Read<T>(string path, Func<JsonElement, T> read)
    {
        try
        {
            using var document = JsonDocument.Parse(TextFile.Read(path));
            return read(document.RootElement);
        }
        catch (Exception cause) when (cause is JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException or ArgumentException or OverflowException or InvalidCastException)
        {
            throw new InputException($"{path} is damaged. {cause.Message} Restore it, or fit again into another folder.", cause);
        }
    }

    public static void Write(string path, Action<Utf8JsonWriter> writeMembers) => AtomicFile.Write(path, file =>
    {
        using (var json = new Utf8JsonWriter(file, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        file.WriteByte((byte)'\n');
    });
}
