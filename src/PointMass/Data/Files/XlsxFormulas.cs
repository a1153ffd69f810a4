using System.IO.Compression;
using System.Text;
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
        Dictionary<string, string> changed = [];
        using (var archive = new ZipArchive(new MemoryStream(bytes)))
        {
            bool awaitsCalculation = archive.GetEntry("xl/workbook.xml") is { } book
                && XmlOf(book).Contains("fullCalcOnLoad", StringComparison.Ordinal);
            foreach (var sheet in archive.Entries.Where(
                entry => entry.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase)))
            {
                string xml = XmlOf(sheet);
                string marked = (markUncalculated ? MarkUncalculated(xml, awaitsCalculation) : xml)
                    .Replace(" t='e'", TextMark, StringComparison.Ordinal).Replace(ErrorMark, TextMark, StringComparison.Ordinal);
                if (marked != xml)
                {
                    changed[sheet.FullName] = marked;
                }
            }
        }

        if (changed.Count == 0)
        {
            return bytes;
        }

        using var copy = new MemoryStream();
        copy.Write(bytes);
        using (var archive = new ZipArchive(copy, ZipArchiveMode.Update))
        {
            foreach (var (name, xml) in changed)
            {
                using var content = archive.GetEntry(name)!.Open();
                content.SetLength(0);
                content.Write(Encoding.Latin1.GetBytes(xml));
            }
        }

        return copy.ToArray();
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

    // Latin-1 gives every byte back as it was.
    private static string XmlOf(ZipArchiveEntry entry)
    {
        using var text = new StreamReader(entry.Open(), Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
        return text.ReadToEnd();
    }
}
