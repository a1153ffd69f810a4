using System.IO.Compression;
using System.Text;
using PointMass.Data;

namespace PointMass.Tests.Data;

/// <summary>Data files that exist only in memory.</summary>
internal static class Sample
{
    public static DataCatalog Read(string text, string argument = "data.csv") => Read(Encoding.UTF8.GetBytes(text), argument);

    public static DataCatalog Read(byte[] bytes, string argument, DataCatalog? catalog = null)
    {
        catalog ??= new DataCatalog();
        DataReader.Read(bytes, DataFile.Parse(argument), catalog);
        return catalog;
    }

    /// <summary>The message with which reading the file, or then asking for <c>y</c>, is refused.</summary>
    public static string Refusal(string text, string argument = "data.csv") =>
        Assert.Throws<InputException>(() => Read(text, argument).Find("y")).Message;

    public static string[] Warnings(DataCatalog data) =>
        [.. data.Accounts.SelectMany(account => account.Warnings(ModelSteps.Usual))];

    /// <summary>Requires one warning, which holds that text; or none, if it is null.</summary>
    public static void AssertWarns(string? text, DataCatalog data)
    {
        if (text is null)
        {
            Assert.Empty(Warnings(data));
        }
        else
        {
            Assert.Contains(text, Assert.Single(Warnings(data)));
        }
    }

    /// <summary>An xlsx file. A cell is a number, text, an error such as <c>#N/A</c>, its own XML, or null.</summary>
    public static byte[] Workbook(params object?[][][] sheets)
    {
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var numbers = Enumerable.Range(1, sheets.Length).ToList();
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            Write("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>"
                + string.Concat(numbers.Select(n => $"<sheet name='S{n}' sheetId='{n}' r:id='r{n}'/>")) + "</sheets></workbook>");
            Write("xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + string.Concat(numbers.Select(n =>
                    $"<Relationship Id='r{n}' Type='{Relations}/worksheet' Target='worksheets/sheet{n}.xml'/>"))
                + "</Relationships>");
            numbers.ForEach(n => Write($"xl/worksheets/sheet{n}.xml", $"<worksheet xmlns='{Main}'><sheetData>"
                + string.Concat(
                    sheets[n - 1].Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>")) + "</sheetData></worksheet>"));

            void Write(string name, string xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name).Open());
                writer.Write(xml);
            }
        }

        return bytes.ToArray();
    }

    private static string Cell(object? value) => value switch
    {
        null => "<c/>",
        string xml and ['<', ..] => xml,
        string text => text[0] == '#' ? $"<c t='e'><v>{text}</v></c>" : $"<c t='inlineStr'><is><t>{text}</t></is></c>",
        _ => FormattableString.Invariant($"<c><v>{value}</v></c>"),
    };
}
