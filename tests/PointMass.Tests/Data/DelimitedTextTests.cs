using System.Text;
using PointMass.Data;

namespace PointMass.Tests.Data;

public sealed class DelimitedTextTests
{
    private static readonly double[] Flows = [1120.5, double.NaN, -963];

    [Theory]
    [InlineData("year,y\n1871,1120.5\n1872,NA\n1873,-963\n")]
    [InlineData("year,y\r\n1871,1120.5\r\n1872,\r\n1873,-963")]
    [InlineData("year,y\r1871,1120.5\r1872,n/a\r1873,-963\r")]
    [InlineData("y\r\r\n1120.5\r\r\n.\r\r\n-963\r\r\n")]
    [InlineData("year;y\n1871;1.120,5\n1872;#N/A\n1873;\u2212963\n")]
    [InlineData("sep=|\nyear|y\n1871|1 120,5\n1872|-\n1873|-963\n")]
    [InlineData("year\ty\tnote\n1871\t1120,5\ta, b; c\n1872\t\t5\" of rain\n1873\t-963\n")]
    [InlineData("year , y \n 1871 , \"1,120.5\" \n1872, NULL\n1873,\u00A0-963\u200B\n")]
    [InlineData("Flow of the Nile, yearly\n\n# in 1e8 m3\n"
        + "year,y\n(AD),(m3)\n1871,1120.5\n\n1872,NA\n1873,-963\nTotal,157.5\n\nSource: Cobb\n")]
    [InlineData("Nile,,\n,,\nyear,y,\n1871,1120.5,\n,,\n1872,,\nyear,y,\n1873,-963,\n,,\n")]
    [InlineData("note,y\n\"two\nlines, \"\"quoted\"\"\",1120.5\n\"unclosed,NA\n\"x\",-963\n")]
    [InlineData("\"\",\"y\"\n\"1\",1120.5\n\"2\",NA\n\"3\",-963\n")]
    [InlineData("\"t\" \"y\"\n\"1\" 1871 1120.5\n\"2\" 1872 NA\n\"3\" 1873 -963\n")]
    [InlineData("t[]   y[]\n1  1120.5\n2\t NA\n3 -963\nEND\n")]
    [InlineData("y\n1120,5\nNA\n-963\n\n")]
    [InlineData("y\n1120.5\n\"\"\n-963\n")]
    [InlineData("# t,y\n1,1120.5\n#2,7\n2,nan\n3,-9.63e+02\n")]
    [InlineData("When,What\nYEAR,Y\n,-\n1871,1120.5\n1872,-\n1873,-963\n")]
    [InlineData("year,y\nAD,cumecs\n1871,1120.5\n1872,-\n1873,-963\n")]
    [InlineData("site,y\n#1,1120.5\n#2,NA\n#3,-963\n")]
    public void A_table_reads_the_same_however_it_was_saved(string text) =>
        Assert.Equal(Flows, Sample.Read(text).Find("y")!.Values);

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Text_is_decoded_by_what_the_file_marks(int codePage, bool withMark)
    {
        const string Text = "Zürich – y\n";
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        Assert.Equal(Text, TextFile.Decode([.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text)], "data.csv"));
    }

    [Theory]
    [InlineData("t,y\n1,1.234\n2,963\n", 1.234)]
    [InlineData("t;y\n1;1,234\n2;2,345\n", 1.234)]
    [InlineData("t;y\n1;1.234\n2;0.5\n", 1.234)]
    [InlineData("t;y\n0,5;1.234\n1,5;963\n", 1234)]
    [InlineData("t,y\n1,\"1,120\"\n2,963\n", 1120)]
    [InlineData("t\ty\n1\t1.120\n2\t963\n", 1120)]
    public void Three_digits_after_a_mark_are_settled_by_the_rest_of_the_file(string text, double first) =>
        Assert.Equal(first, Sample.Read(text).Find("y")!.Values[0]);

    [Theory]
    [InlineData("t;y\n1;12\n2;1.234\n", "data.csv:3: column 'y' holds '1.234', which could mean 1.234 or 1234")]
    [InlineData("t,y\n1,\"1,234\"\n", "data.csv:2: column 'y' holds '1,234', which could mean 1.234 or 1234")]
    [InlineData("t;y\n1;1,5\n2;2.5\n", "data.csv:3: column 'y' holds '2.5', but earlier rows have a decimal comma")]
    [InlineData("t,y\n1,3\n2,<5\n", "data.csv:3: column 'y' holds '<5', which is not a number")]
    [InlineData("t,y\n1,1e999\n", "data.csv:2: column 'y' holds '1e999'")]
    [InlineData("y\n1\n\n3\n", "data.csv:3: this row has no values")]
    [InlineData("y\n\n2\n3\n", "data.csv:2: this row has no values")]
    [InlineData("t,y\n1,5\n2,6\n,\n4,7\n", "data.csv:4: this row has no values")]
    [InlineData("y,z\n1,5\n7,2\n,\n4,7\n", "data.csv:4: this row has no values")]
    [InlineData("t,y\n1,5\n2,6,5\n3,7\n", "data.csv:3: this row has 3 cells, but the table has 2 columns")]
    [InlineData("t z y\n1 5 6\n2 6\n3 7 8\n", "data.csv:3: this row has 2 cells")]
    [InlineData("1871,1120\n1872,1160\n", "data.csv:1: no row names all of the columns")]
    [InlineData("t,y\n", "data.csv:1: there are no rows of data")]
    [InlineData("", "data.csv:1: the file holds no numbers")]
    [InlineData("y\n-\n2\n", "data.csv:2: this row has no values")]
    [InlineData("y,y\n1,2\n", "'y' is given twice")]
    [InlineData("t,y\n1,\0 2\n", "data.csv:2: this is not a text file")]
    public void A_doubtful_file_is_refused_with_its_place_and_cause(string text, string message) =>
        Assert.Contains(message, Sample.Refusal(text));

    [Fact]
    public void Columns_that_the_model_does_not_use_are_never_at_fault() =>
        Assert.Equal([5, 6], Sample.Read("date;z;z;y\n01/02/2024;1.234;<5;5\n02/02/2024;7;?;6\n").Find("y")!.Values);

    [Fact]
    public void Trailing_rows_with_a_label_and_no_value_are_time_steps() =>
        Assert.Equal([5, double.NaN], Sample.Read("month,y\nDec 1984,5\nJan 1985,\n").Find("y")!.Values);

    [Theory]
    [InlineData("t,y[,2],y[,1]\n1,4,1\n2,5,2\n3,6,3\n", "data.csv")]
    [InlineData("y[,1] y[,2]\n1 4\n2 5\n3 6\nEND\n", "data.txt")]
    [InlineData("1,4\n2,5\n3,6\n", "y=counts.csv")]
    [InlineData("year,north,south\n1990,1,4\n1991,2,5\n1992,3,6\n", "y=counts.csv")]
    [InlineData("site;1990;1991\nA;1;4\nB;2;5\nC;3;6\n", "y=counts.csv")]
    [InlineData("\"\",\"V1\",\"V2\"\n\"1\",1,4\n\"2\",2,5\n\"3\",3,6\n", "y=counts.csv")]
    public void A_table_can_give_a_matrix(string text, string argument)
    {
        var matrix = Sample.Read(text, argument).Find("y")!;
        Assert.Equal([3, 2], matrix.Dimensions);
        Assert.Equal([1, 2, 3, 4, 5, 6], matrix.Values);
    }

    [Theory]
    [InlineData("A,3,9\nB,2,5\n", "could be a header or data")]
    [InlineData("1990,1991,1992\n3,2,5\n", "could be years or data")]
    public void A_matrix_never_loses_or_gains_a_row_by_a_guess(string text, string message) =>
        Assert.Contains(message, Sample.Refusal(text, "y=counts.csv"));
}
