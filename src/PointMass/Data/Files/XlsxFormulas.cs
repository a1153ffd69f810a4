using System.IO.Compression;
using System.Text.RegularExpressions;

namespace PointMass.Data;

/// <summary>
/// The workbook reader takes a formula that failed, or that was never calculated, for an empty cell, which would pass for a
/// missing value. So such cells of an xlsx file are turned into text first.
/// </summary>
internal static class XlsxFormulas
{
    private const string ErrorMark = " t=\"e\"", TextMark = " t=\"str\"";

    private static readonly Regex Formula = new(
        @"<(?<x>\w+:)?c(?<marks>\s[^<>]*)?>\s*<(\w+:)?f(\s[^<>]*)?(/>|>[^<]*</(\w+:)?f>)\s*"
        + @"(<(\w+:)?v\s*/>|<(\w+:)?v>(?<value>[^<]*)</(\w+:)?v>)?\s*</(\w+:)?c>",
        RegexOptions.ExplicitCapture);

    /// <param name="bytes">The workbook.</param>
    /// <param name="markUncalculated">Whether to mark formulas with no stored value too.</param>
    public static byte[] WithFailuresAsText(byte[] bytes, bool markUncalculated)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        bool awaitsCalculation = archive.GetEntry("xl/workbook.xml") is { } book
            && XlsxSheets.XmlOf(book).Contains("fullCalcOnLoad", StringComparison.Ordinal);
        return XlsxSheets.Edit(bytes, xml => (markUncalculated ? MarkUncalculated(xml, awaitsCalculation) : xml)
            .Replace(" t='e'", TextMark, StringComparison.Ordinal).Replace(ErrorMark, TextMark, StringComparison.Ordinal));
    }

    private static string MarkUncalculated(string xml, bool awaitsCalculation)
    {
        if (!xml.Contains("<f", StringComparison.Ordinal) && !xml.Contains(":f", StringComparison.Ordinal))
        {
            return xml;
        }

        // Some libraries store 0 for every formula, and ask the spreadsheet program to calculate them on opening.
        bool areStandIns = awaitsCalculation && Formula.Matches(xml).All(cell => cell.Groups["value"].Value is "0" or "");
        return Formula.Replace(xml, cell =>
        {
            var (x, marks, value) = (cell.Groups["x"].Value, cell.Groups["marks"].Value, cell.Groups["value"].Value);

            // A formula may rightly give empty text.
            bool lacksValue = value == "" ? !Regex.IsMatch(marks, @"\st=.str") : areStandIns;
            return lacksValue
                ? $"<{x}c{Regex.Replace(marks, @"\st=\S+", "")}{TextMark}><{x}v>{CellText.Uncalculated}</{x}v></{x}c>"
                : cell.Value;
        });
    }
}
