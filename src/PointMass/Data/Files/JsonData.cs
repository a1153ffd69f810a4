using System.Text;
using System.Text.Json;

namespace PointMass.Data;

/// <summary>Reads JSON: an object of numbers and nested arrays, a table, or a record on each line.</summary>
internal static class JsonData
{
    /// <exception cref="InputException">The text is not JSON of either form.</exception>
    public static void Read(string text, DataFile file, DataCatalog catalog)
    {
        string path = file.Path;
        var root = Parse(text, path);
        if (ClientData.Is(root))
        {
            new ClientData(path).Read(root, catalog);
            return;
        }

        if (JsonTables.Read(root, path, file.Rules) is { } whole)
        {
            catalog.Add(whole);

            // The rows of pandas's split form are also an array, called data.
            if (root.ValueKind == JsonValueKind.Object && whole.FindColumn("data") is null
                && root.TryGetProperty("data", out var rows))
            {
                catalog.Add(new DataEntry("data", path, () => ToArray("data", rows, path)));
            }

            return;
        }

        if (root.ValueKind != JsonValueKind.Object)
        {
            throw new InputException($"{path}:1: the data need names. Write one object, such as {{\"y\": [1, 2, 3]}}.");
        }

        foreach (var property in root.EnumerateObject())
        {
            var (name, value) = (property.Name.Trim(), property.Value);
            if (value.ValueKind == JsonValueKind.Array && JsonTables.Read(value, path, file.Rules) is { } table)
            {
                catalog.Add(table);
            }
            else
            {
                catalog.Add(new DataEntry(name, path, () => ToArray(name, value, path)));
            }
        }
    }

    private static JsonElement Parse(string text, string path)
    {
        var options = new JsonReaderOptions
        {
            AllowMultipleValues = true,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = RSyntax.MaxDepth,
        };
        try
        {
            var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(Standardise(text)), options);
            List<JsonElement> values = [JsonElement.ParseValue(ref reader)];
            while (reader.Read())
            {
                values.Add(JsonElement.ParseValue(ref reader));
            }

            // JSON Lines are the records of a list, without its brackets and commas.
            return values is [var only] ? only : JsonElement.Parse(
                $"[{string.Join(',', values.Select(value => value.GetRawText()))}]",
                new() { AllowTrailingCommas = true, CommentHandling = options.CommentHandling, MaxDepth = options.MaxDepth + 1 });
        }
        catch (JsonException cause)
        {
            string reason = cause.Message.Split(" LineNumber")[0];
            throw new InputException($"{path}:{cause.LineNumber + 1}: this is not valid JSON. {reason}", cause);
        }
    }

    // Python writes NaN and Infinity bare, which JSON forbids; as strings they are read like cells. Half of a surrogate
    // pair cannot be decoded, and no name that a model can use has one.
    private static string Standardise(string text)
    {
        var result = new StringBuilder(text.Length);
        bool inString = false;
        for (int at = 0; at < text.Length; at++)
        {
            var rest = text.AsSpan(at);
            string? word = inString ? null : rest switch
            {
                ['N', 'a', 'N', ..] => "NaN",
                ['I', ..] when rest.StartsWith("Infinity") => "Infinity",
                ['-', 'I', ..] when rest.StartsWith("-Infinity") => "-Infinity",
                _ => null,
            };
            if (word is not null)
            {
                result.Append('"').Append(word).Append('"');
                at += word.Length - 1;
            }
            else if (inString && rest is ['\\', var escaped, ..])
            {
                bool isSurrogate = rest is [_, 'u', 'd' or 'D', >= '8', ..];
                result.Append(isSurrogate ? "\\\\" : "\\").Append(escaped);
                at++;
            }
            else
            {
                inString ^= rest[0] == '"';
                result.Append(rest[0]);
            }
        }

        return result.ToString();
    }

    public static string TextOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString()!.Trim(),
        JsonValueKind.Number when value.TryGetDouble(out double number) => CellText.Format(number),
        _ => value.GetRawText(),
    };

    private static DataArray ToArray(string name, JsonElement value, string path)
    {
        List<int> dimensions = [];
        for (var first = value; first.ValueKind == JsonValueKind.Array; first = first.EnumerateArray().FirstOrDefault())
        {
            dimensions.Add(first.GetArrayLength());
        }

        List<double> values = [];
        var subscripts = new int[dimensions.Count];
        Collect(value, 0);
        return new DataArray(name, [.. dimensions], RowMajor.ToColumnMajor([.. values], [.. dimensions]), path);

        void Collect(JsonElement item, int depth)
        {
            if (depth == dimensions.Count)
            {
                values.Add(ToNumber(item)
                    ?? throw Refuse(depth, $"is {Quotation.Of(TextOf(item))}. Write a number, or null if it is missing."));
                return;
            }

            if (item.ValueKind != JsonValueKind.Array || item.GetArrayLength() != dimensions[depth])
            {
                throw Refuse(depth, $"is not a list of {dimensions[depth]} values like the first. Fill short rows with null.");
            }

            subscripts[depth] = 0;
            foreach (var child in item.EnumerateArray())
            {
                subscripts[depth]++;
                Collect(child, depth + 1);
            }
        }

        InputException Refuse(int depth, string problem) =>
            new($"{path}: {Quotation.Of(depth == 0 ? name : $"{name}[{string.Join(',', subscripts[..depth])}]")} {problem}");
    }

    /// <summary>NaN for a missing value; null for one that is no number.</summary>
    public static double? ToNumber(JsonElement item)
    {
        if (item.ValueKind == JsonValueKind.Number)
        {
            return item.TryGetDouble(out double number) && double.IsFinite(number) ? number : null;
        }

        string text = TextOf(item);
        return CellText.IsMissing(text) ? double.NaN
            : !text.Contains(',') && CellText.TryParse(text, '.', out double value) ? value
            : null;
    }
}
