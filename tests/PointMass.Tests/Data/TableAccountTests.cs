using System.IO.Compression;
using System.Text;
using PointMass.Data;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Data;

/// <summary>In these tables a bar ends a line.</summary>
public sealed class TableAccountTests
{
    [Theory]
    [InlineData("year,y|2000,1|2001,2|Subtotal,3|2002,7|Subtotal,7|Grand total,10", "1,2,7", "lines 4, 6-7, as totals")]
    [InlineData("year,y|2000,1|2001,2|2002,7|2000-2002,10", "1,2,7", "line 5, as a total")]
    [InlineData("year,y|2000,1|2001,2|2002,9|,4.0", "1,2,9", "line 5, as a total")]
    [InlineData("y,year|1,2000|2,2001|7,2002|10,", "1,2,7", "line 5, as a total")]
    [InlineData("year,y|2000,1|2001,2|2002,7|6003,10", "1,2,7", "line 5, as a total")]
    [InlineData("Jahr;y|1871;1,5|1872;2|Summe;3,5", "1.5,2", "line 4, as a total")]
    [InlineData("year,month,y|1990,Nov,1|1990,Dec,2|1990,Annual,3|1991,Jan,7", "1,2,7", "line 4, as a total")]
    [InlineData("site,y|a,1|b,2|c,3|Total,6|Mean,2|SD,1", "1,2,3", "lines 5-7, as totals")]
    [InlineData("site,y|a,1|b,2|,3", "1,2", "line 4, as a total")]
    [InlineData("site,y|a,1|b,2|Total,7", "1,2,7", ":4: the row 'Total 7' is labelled like a total, but does not add up")]
    [InlineData("state,y|ND,1|OK,2|SD,7", "1,2,7", null)]
    [InlineData("year,y|2000,1|2001,2|2002*,7|* provisional", "1,2,7", "line 5, as a note")]
    [InlineData("site,year,y|a,2000,1|a,2001,2|Source: Cobb,1978", "1,2", "line 4, as a note")]
    [InlineData("year y|2000 1|2001 2|2001 figures are provisional", "1,2", "line 4, as a note")]
    [InlineData("site,y|a,1|b,2|Counted by the wardens,", "1,2,NA", ":4: the row 'Counted by the wardens' has a label but no")]
    [InlineData("Counts of birds at the lake|year y|2000 1|2001 2", "1,2", "line 1, as a title")]
    [InlineData("Site,Aswan|Latitude,24.1||year,y|2000,1|2001,2|2002,7", "1,2,7", "lines 1-2, as titles")]
    [InlineData("y|m3/s|1|2", "1,2", "line 2, as units")]
    [InlineData("# about these data|# t y|1 5|2 6", "5,6", null)]
    [InlineData("year,y|1990,1|1991,|1992,|1993,", "1,NA,NA,NA", null)]
    [InlineData("T,y|12.5,1|3.2,2|17.1,3|4.4,1|,9", "1,2,3,1,9", null)]
    [InlineData("date,y|9 de marzo de 2021,1|16 de marzo de 2021,2|6 de abril de 2021,7|4 de mayo de 2021,4", "1,2,7,4", null)]
    [InlineData("died,y|2021-03-01,1|,2|2021-03-03,7|2021-03-04,4|2021-03-05,1|2021-03-06,1|,9", "1,2,7,4,1,1,9", null)]
    [InlineData("visit,y|1,1|2,2|3,7|4,4|5,2|,3.2", "1,2,7,4,2", "line 7, as a total")]
    [InlineData("date,y|2021-03-01,1|2021-03-02,2|Survey 12,|2021-03-03,7", "1,2,7", "line 4, as a note")]
    [InlineData("t,y,z|1,5,-|2,.,nil", "5,NA", null)]
    [InlineData(
        "t,y|1,5|2,?|3,\u2014", "5,NA,NA", ":3: 2 cells were taken as missing: '?', '\u2014' in column 'y', on lines 3-4")]
    [InlineData("\"y\"|\"2\" 5|\"7\" 6", "5,6", null)]
    [InlineData("year y|1 1990 5|2 1991 6", "5,6", ":1: the header has one name fewer")]
    [InlineData("t,y|1,5,|2,6,|3,7,", "5,6,7", null)]
    [InlineData("y|1,5|2,5|4,5", "1.5,2.5,4.5", null)]
    [InlineData("y|2,31|3,45|5,28|8,52", "2.31,3.45,5.28,8.52", "'2,31' is read as one number")]
    [InlineData("y|1,31|2,45|3,28", "31,45,28", "as the row's name, as R writes it, and 'y' starts with '31'")]
    [InlineData("t\ty|1\t11\t0.1|2\t12\t0.2", "0.1,0.2", ":1: the header has one name fewer")]
    [InlineData("y|11|12|13|14|15|65", "11,12,13,14,15,65", ":7: the row '65' holds the sum of all the other rows, but is kept")]
    [InlineData("year,y|2000,1|2001,2|2002,7|,17", "1,2,7,17", ":5: the row '17' has no time like the others, but is kept")]
    [InlineData("year,y|2000,1|2001,2|,3|2002,7|2003,1", "1,2,3,7,1", ":4: the row '3' has no time, and holds the sum")]
    [InlineData("year,x,y|1990,1,50|1991,2,60|1992,55|1993,1,70", "50,60,NA,70", "though it may be an earlier one")]
    [InlineData("year,x,y|1990,1,5|1991,2,6|1992,3|1993,1,7", "5,6,NA,7", ":4: the row '1992 3' has fewer cells")]
    public void What_is_not_data_is_left_out_and_told(string table, string values, string? warning)
    {
        var data = Sample.Read(table.Replace('|', '\n'), "data.txt");
        Assert.Equal(TestModel.Numbers(values), data.Find("y")!.Values);
        Sample.AssertWarns(warning, data);
    }

    [Theory]
    [InlineData("year,y|2000,1|2001,2|2002,7|Later,17", ":5: the row 'Later 17' is labelled 'Later'")]
    [InlineData("y,z|1,5|New gauge from here,|2,3", ":3: column 'y' holds 'New gauge from here'")]
    [InlineData("t,y|5,11,0.1|7,12,0.2", ":2: this row has 3 cells, but the header on line 1 has 2 names")]
    public void A_row_in_doubt_is_refused(string table, string message) =>
        Assert.Contains(message, Sample.Refusal(table.Replace('|', '\n')));

    [Theory]
    [InlineData("1,2,3|4,5,6", "1,4,2,5,3,6", null)]
    [InlineData("0,1|1,1|0,0", "0,1,0,1,1,0", null)]
    [InlineData("0,1,2|0.5,1.5,2.5", "0.5,1.5,2.5", ":1: the row '0 1 2' is taken as a header")]
    [InlineData("1.0,2.0,3.0|7.0,5.0,1.0", "1,7,2,5,3,1", null)]
    [InlineData("no,a,b|101,1,2|205,3,4|310,3,4", "101,205,310,1,3,3,2,4,4", "column 'no' is taken as the first column of 'y'")]
    [InlineData(",0,1|0,3,5|1,8,1", "3,8,5,1", null)]
    [InlineData("\"V1\" \"V2\"|\"1\" 3 5|\"2\" 8 1", "3,8,5,1", null)]
    [InlineData("Counts,,,|site,1990,1991,1992|a,3,5,2", "3,5,2", "line 1, as a title")]
    [InlineData("site,1990,1991,Total|a,3,5,8|b,8,1,9", "3,8,5,1", "column 'Total' summarises the others")]
    [InlineData("site,1991,1990|a,3,5|b,8,1", "3,8,5,1", ":1: the header runs backwards")]
    [InlineData("region,plot_id,a,b|N,101,3,5|S,205,8,1", "3,8,5,1", "column 'plot_id' holds numbers, but is taken for labels")]
    [InlineData("tag,y1,y2|101,1,2|205,4,5", "101,205,1,4,2,5", "column 'tag' is taken as the first column of 'y'")]
    [InlineData("1990,1,2|1991,4,5|1992,3,3", "1990,1991,1992,1,4,3,2,5,3", "column '1' is taken as the first column of 'y'")]
    [InlineData("0,1|3,8|5,1", "0,3,5,1,8,1", ":1: the row '0 1' is taken as data")]
    [InlineData("1,2,3|7,5,9", "1,7,2,5,3,9", ":1: the row '1 2 3' is taken as data")]
    [InlineData("a,b,year|3,5,1990|8,1,1991", "3,8,5,1", null)]
    public void A_matrix_has_only_the_data(string table, string values, string? warning)
    {
        var data = Sample.Read(table.Replace('|', '\n'), "y=data.txt");
        Assert.Equal(TestModel.Numbers(values), data.Find("y")!.Values);
        Sample.AssertWarns(warning, data);
    }

    [Theory]
    [InlineData("1990,1991,1992|3,8,1|5,1,2", "could be years or data")]
    public void A_matrix_in_doubt_is_refused(string table, string message) =>
        Assert.Contains(message, Sample.Refusal(table.Replace('|', '\n'), "y=data.csv"));

    [Fact]
    public void The_account_says_what_was_read()
    {
        var data = Sample.Read("Nile\nyear,site,y\n1871,a,5\n1872,a,-\n1873,a,7\nTotal,,12\n");
        data.Find("y");
        Assert.Equal(
            [
                "data.csv: 3 rows of data, from line 3 to 5, below the header on line 2", "Time: 'year', from 1871 to 1873",
                "Labels: 'site'", "Used: 'y'", "Left out: line 1, as a title ('Nile')",
                "Left out: line 6, as a total or other summary ('Total 12')", "Taken as missing: '-' in column 'y', on line 4",
            ],
            data.Accounts[0].Describe());
    }

    [Theory]
    [InlineData("""{"t":{"0":1,"1":2},"y":{"0":5.0,"1":null}}""")]
    [InlineData("""{"0":{"t":1,"y":5.0},"1":{"t":2,"y":null}}""")]
    [InlineData("""{"columns":["t","y"],"index":[0,1],"data":[[1,5.0],[2,null]]}""")]
    [InlineData("{\"y\":5}\r\n\r\n{\"t\":2,\"y\":NaN}\r\n")]
    [InlineData("""{"y":{"10":null,"9":5}}""")]
    [InlineData("""[{"year":1990,"y":5},{"year":1991},{"year":"Total","y":5}]""")]
    public void Tables_in_JSON_are_read_in_each_of_their_forms(string json) =>
        Assert.Equal([5, double.NaN], Sample.Read(json, "data.json").Find("y")!.Values);

    [Fact]
    public void Packed_files_are_unpacked_unless_cut_short()
    {
        using var packed = new MemoryStream();
        foreach (string part in (string[])["t,y\n1,5\n", "2,6\n"])
        {
            using var zip = new GZipStream(packed, CompressionLevel.Optimal, leaveOpen: true);
            zip.Write(Encoding.UTF8.GetBytes(part));
        }

        Assert.Equal([5, 6], Sample.Read(packed.ToArray(), "data.csv.gz").Find("y")!.Values);
        Assert.Contains(
            "cut short", Assert.Throws<InputException>(() => Sample.Read(packed.ToArray()[..^10], "data.gz")).Message);
        Assert.Equal([5], Sample.Read(Zip("README.txt", "__MACOSX/._a.csv", "a.csv"), "data.zip").Find("y")!.Values);
        Assert.Contains(
            "holds 2 files", Assert.Throws<InputException>(() => Sample.Read(Zip("a.csv", "b.csv"), "d.zip")).Message);
    }

    [Theory]
    [InlineData("<c><f>1+1</f></c>", null)]
    [InlineData("<c t='n'><f t='shared' si='0'/><v/></c>", null)]
    [InlineData("<c><f>1+1</f><v>2</v></c>", 2.0)]
    [InlineData("<c t='str'><f>\"\"</f><v></v></c>", double.NaN)]
    public void A_formula_needs_a_stored_value(string cell, double? value)
    {
        var data = Sample.Read(Sample.Workbook([["t", "y"], [1, 5], [2, cell]]), "data.xlsx");
        if (value is null)
        {
            Assert.Matches("^data.xlsx:3: .* no stored value", Assert.Throws<InputException>(() => data.Find("y")).Message);
        }
        else
        {
            Assert.Equal([5, value.Value], data.Find("y")!.Values);
        }
    }

    [Fact]
    public void An_empty_cell_with_a_format_does_not_stretch_its_sheet()
    {
        byte[] workbook = XlsxSheets.Edit(Sample.Workbook([["t", "y"], [1, 5], [2, 6]]), xml => xml.Replace(
            "</sheetData>", "<row r='1048576'><c r='XFD1048576' s='0'/></row></sheetData>", StringComparison.Ordinal));
        Assert.Equal([5, 6], Sample.Read(workbook, "data.xlsx").Find("y")!.Values);
    }

    private static byte[] Zip(params string[] names)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (string name in names)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name).Open());
                writer.Write("t,y\n1,5\n");
            }
        }

        return bytes.ToArray();
    }
}
