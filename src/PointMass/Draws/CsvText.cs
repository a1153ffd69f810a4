using System.Globalization;

namespace PointMass.Draws;

/// <summary>Fields for the tables that people open in R and in spreadsheets.</summary>
internal static class CsvText
{
    /// <summary>Quotes text where it must be, and marks as text what a spreadsheet would run as a formula.</summary>
    public static string Field(string text)
    {
        if (text.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
            && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                && double.IsFinite(number)))
        {
            text = "'" + text;
        }

        return text.AsSpan().ContainsAny(',', ';', '"') || text.AsSpan().ContainsAny('\r', '\n', '\t')
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }

    /// <summary>The fields of a line that was written with <see cref="Field"/>, each as it stands, quotes and all.</summary>
    public static List<string> Split(string line)
    {
        var fields = new List<string>();
        int start = 0;
        bool isQuoted = false;
        for (int at = 0; at <= line.Length; at++)
        {
            isQuoted ^= at < line.Length && line[at] == '"';
            if (at == line.Length || (line[at] == ',' && !isQuoted))
            {
                fields.Add(line[start..at]);
                start = at + 1;
            }
        }

        return fields;
    }
}
