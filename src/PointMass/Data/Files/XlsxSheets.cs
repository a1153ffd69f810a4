using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace PointMass.Data;

/// <summary>Edits the worksheets of an xlsx file before the workbook reader sees them.</summary>
internal static class XlsxSheets
{
    /// <summary>A cell that has only a format still stretches its sheet, to billions of cells if it lies far away.</summary>
    public static byte[] WithoutEmptyCells(byte[] bytes) =>
        Edit(bytes, xml => WithoutEmpty("row", WithoutEmpty("c", xml)));

    public static byte[] Edit(byte[] bytes, Func<string, string> edit)
    {
        Dictionary<string, string> changed = [];
        using (var archive = new ZipArchive(new MemoryStream(bytes)))
        {
            foreach (var sheet in archive.Entries.Where(
                entry => entry.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase)))
            {
                string xml = XmlOf(sheet), edited = edit(xml);
                if (edited != xml)
                {
                    changed[sheet.FullName] = edited;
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

    // Latin-1 gives every byte back as it was.
    public static string XmlOf(ZipArchiveEntry entry)
    {
        using var text = new StreamReader(entry.Open(), Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
        return text.ReadToEnd();
    }

    // Only an element that states its place can go without moving the next.
    private static string WithoutEmpty(string element, string xml) =>
        Regex.Replace(xml, $@"<(\w+:)?{element}(?=\s)(?=[^<>]*\sr=)[^<>]*?(/>|>\s*</(\w+:)?{element}>)", "");
}
