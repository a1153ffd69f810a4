using System.Globalization;

namespace PointMass.Cli.Display;

/// <summary>Fields of the tables that commands print for other programs.</summary>
internal static class CsvLine
{
    /// <summary>Names hold commas, but never quotes.</summary>
    public static string Name(string text) => text.Contains(',', StringComparison.Ordinal) ? $"\"{text}\"" : text;

    /// <summary>With every digit, and spelt as R reads them.</summary>
    public static string Numbers(params double[] values) => string.Join(',', values.Select(value => value switch
    {
        double.NaN => "NA",
        double.PositiveInfinity => "Inf",
        double.NegativeInfinity => "-Inf",
        _ => (value + 0).ToString(CultureInfo.InvariantCulture),
    }));
}
