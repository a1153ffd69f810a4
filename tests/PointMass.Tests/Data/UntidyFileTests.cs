using PointMass.Data;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Data;

/// <summary>Files as R, pandas, numpy, spreadsheets and people wrote them.</summary>
public sealed class UntidyFileTests
{
    private const string Ten = "11,12,13,14,15,16,17,18,19,20";

    [Theory]
    [InlineData("summary-rows/footnote.csv", Ten, ":13: left out line 13, as a note")]
    [InlineData("summary-rows/mid-note.csv", Ten, ":7: left out line 7, as a note")]
    [InlineData("summary-rows/second-column.csv", Ten, ":12: left out line 12, as a total")]
    [InlineData("summary-rows/total-first.csv", Ten, ":2: left out line 2, as a total")]
    [InlineData("summary-rows/total-mean-sd.csv", Ten, ":12: left out lines 12-14, as totals")]
    [InlineData("summary-rows/unlabelled.csv", Ten, ":12: left out line 12, as a total")]
    [InlineData("columns-shifted/write-table-empty-last.tsv", "5,6,7,8,9", null)]
    [InlineData("columns-shifted/unnamed-column.csv", "0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9,0.10", "'t' starts with '11'")]
    [InlineData("time-order/dup.csv", "1,2,2,4", ":4: column 'year' repeats 1991")]
    [InlineData("time-order/long-panel.csv", "3,5,2,8,1,9", "Use --long \"y[site,year]\" to make an array, or --by site")]
    [InlineData("time-order/reversed-2-digit-year.csv", "3,2,1", ":3: column 'Date' runs backwards")]
    [InlineData("time-order/reversed-excel.csv", "3,2,1", ":3: column 'Date' runs backwards")]
    [InlineData("time-order/reversed-month-names.csv", "3,2,1", ":3: column 'Date' runs backwards")]
    [InlineData("time-order/reversed-observation_date.csv", "3,2,1", ":3: column 'observation_date' runs backwards")]
    [InlineData("time-order/skip.csv", "1,2,3,4", ":4: column 'year' skips from 1991 to 1995")]
    [InlineData("time-order/unsorted.csv", "3,1,4,2", ":3: column 'year' is not sorted")]
    [InlineData("read-as-missing/accounting.csv", "1120,NA,963,NA,NA", ":3: 3 cells were taken as missing")]
    [InlineData("refused/numpy-savetxt.txt", "5,NA,1120.5", null)]
    [InlineData("refused/pandas-default.json", "5,NA,1120.5,7,NA", null)]
    [InlineData("refused/saved.rda", "1.5,NA,1120.25,3", null)]
    [InlineData("refused/units-row.csv", "1,2", ":2: left out line 2, as units")]
    [InlineData("refused/write-table-rownames.txt", "5,6,NA,8", null)]
    [InlineData("refused/write-table-subset.txt", "NA,3", null)]
    [InlineData("refused/zipped-csv.zip", "5,NA,1120.5,7,NA", null)]
    public void A_series_is_read_and_its_faults_are_told(string file, string values, string? warning)
    {
        var data = Read(file);
        Assert.Equal(TestModel.Numbers(values), data.Find("y")!.Values);
        Sample.AssertWarns(warning, data);
    }

    [Theory]
    [InlineData("numeric-plot-ids.csv", 2, "3,8,5,1,2,9")]
    [InlineData("pandas-pivot.csv", 2, "3,8,5,1,2,9")]
    [InlineData("r-numbered-columns.csv", 3, "3,5,2,8,1,9")]
    [InlineData("year-month.csv", 3, "5,7,9,6,8,10")]
    public void Labels_are_no_part_of_a_matrix(string file, int rows, string values)
    {
        var matrix = Read($"matrix-labels/{file}", "y=").Find("y")!;
        Assert.Equal([rows, 6 / rows], matrix.Dimensions);
        Assert.Equal(TestModel.Numbers(values), matrix.Values);
    }

    [Theory]
    [InlineData("columns-shifted/unquoted-thousands.csv", "", ":2: this row has 3 cells, but the header on line 1 has 2 names")]
    [InlineData("read-as-missing/error.xls", "", ":3: column 'y' holds '#DIV/0!', from a formula that failed")]
    [InlineData("read-as-missing/uncalculated.xlsx", "", ":5: column 'y' holds '#UNCALCULATED!', from a formula with no stored")]
    public void A_doubtful_file_is_refused(string file, string prefix, string message) =>
        Assert.StartsWith(file + message, Assert.Throws<InputException>(() => Read(file, prefix).Find("y")).Message);

    [Theory]
    [InlineData("blocks.csv")]
    [InlineData("inter.csv")]
    public void A_group_called_Total_is_a_group(string file)
    {
        Table table = Read($"group-named-total/{file}").Tables[0];
        Assert.Equal(
            [("Robin", 12), ("Wren", 12), ("Total", 12)],
            table.SplitBy(table.FindColumn("species")!).Select(group => (group.Key, group.Part.RowCount)));
    }

    /// <summary>The values are those that the release which wrote format 1 fitted, wrong as they are.</summary>
    [Theory]
    [InlineData("summary-rows/total-first.csv", "", "155," + Ten)]
    [InlineData("columns-shifted/write-table-empty-last.tsv", "", "1,2,3,4,5")]
    [InlineData("columns-shifted/unquoted-thousands.csv", "", "111,112,113,114,115,116,117,118,119,120")]
    [InlineData("matrix-labels/pandas-no-index.csv", "y=", "0,3,8,1,5,1,2,2,9")]
    [InlineData("read-as-missing/error.xls", "", "10,NA,12,13")]
    [InlineData("read-as-missing/uncalculated.xlsx", "", "10,11,12,NA,NA")]
    public void The_files_of_an_old_run_keep_their_old_values(string file, string prefix, string values) =>
        Assert.Equal(TestModel.Numbers(values), Read(file, prefix, TableRules.Format1).Find("y")!.Values);

    internal static string PathOf(string file) => Repository.PathOf("tests", "PointMass.Tests", "Data", "Untidy", file);

    private static DataCatalog Read(string file, string prefix = "", TableRules rules = TableRules.Current)
    {
        var data = new DataCatalog();
        DataReader.Read(File.ReadAllBytes(PathOf(file)), DataFile.Parse(prefix + file) with { Rules = rules }, data);
        return data;
    }
}
