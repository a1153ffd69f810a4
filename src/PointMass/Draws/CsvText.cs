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
}
