using PointMass.Data;

namespace PointMass.Tests.Data;

public sealed class DataCatalogTests
{
    [Theory]
    [InlineData("w=1e3", new int[0], new[] { 1000.0 })]
    [InlineData("w = c(-1, .5, NA)", new[] { 3 }, new[] { -1, 0.5, double.NaN })]
    [InlineData("w=rep(2, 3)", new[] { 3 }, new[] { 2.0, 2, 2 })]
    [InlineData("w=cbind(a, b)", new[] { 2, 2 }, new[] { 1.0, 3, 2, 4 })]
    [InlineData("w=rbind(a, b)", new[] { 2, 2 }, new[] { 1.0, 2, 3, 4 })]
    public void Constants_are_written_as_in_R(string assignment, int[] dimensions, double[] values)
    {
        var data = Sample.Read("a,b\n1,2\n3,4\n");
        data.Set(assignment);
        Assert.Equal(dimensions, data.Find("w")!.Dimensions);
        Assert.Equal(values, data.Find("w")!.Values);
    }

    [Theory]
    [InlineData("w")]
    [InlineData("w=")]
    [InlineData("w=1,5")]
    [InlineData("w=ten")]
    public void A_bad_constant_is_refused(string assignment) =>
        Assert.StartsWith(
            $"--set '{assignment}':", Assert.Throws<InputException>(() => new DataCatalog().Set(assignment)).Message);

    [Fact]
    public void A_constant_that_mentions_itself_replaces_the_data()
    {
        var data = Sample.Read("1,2,7\n3,4,5\n", "y=counts.csv");
        data.Set("y=t(y)");
        Assert.Equal([3, 2], data.Find("y")!.Dimensions);
        Assert.Equal([1, 2, 7, 3, 4, 5], data.Find("y")!.Values);
    }

    [Fact]
    public void Files_may_repeat_a_name_but_not_disagree_on_it()
    {
        var data = Sample.Read("t,y\n1,5\n2,NA\n"u8.ToArray(), "one.csv");
        Sample.Read("{\"t\": [1, 3], \"y\": [5, null]}"u8.ToArray(), "two.json", data);
        Assert.Equal([5, double.NaN], data.Find("y")!.Values);
        Assert.StartsWith(
            "two.json: 't' is given here and in one.csv", Assert.Throws<InputException>(() => data.Find("t")).Message);
    }

    [Fact]
    public void Case_is_ignored_only_where_that_leaves_one_column()
    {
        var data = Sample.Read("n,N,Count,COUNT\n1,2,3,4\n");
        Assert.Equal([2], data.Find("N")!.Values);
        Assert.Contains("both 'Count' and 'COUNT'", Assert.Throws<InputException>(() => data.Find("count")).Message);
    }

    [Fact]
    public void The_parts_of_a_table_keep_its_meaning_when_written()
    {
        var table = Sample.Read("site;y\nA, \"east\";1,5\nB;1.234\nA, \"east\";\nC;few\n").Tables[0];
        var parts = table.SplitBy(table.FindColumn("Site")!);
        Assert.Equal(["A, \"east\"", "B", "C"], parts.Select(part => part.Key));
        Assert.Equal([1.5, double.NaN], Sample.Read(Csv(parts[0].Part)).Find("y")!.Values);
        Assert.Equal([1234], Sample.Read(Csv(parts[1].Part)).Find("y")!.Values);
        Assert.Contains("'few'", Sample.Refusal(Csv(parts[2].Part)));
    }

    [Fact]
    public void Writing_a_table_does_not_settle_an_ambiguous_value() =>
        Assert.Contains("'1.234 or 1234'", Sample.Refusal(Csv(Sample.Read("t;y\n1;1.234\n2;7\n").Tables[0])));

    [Fact]
    public void A_file_that_is_absent_or_too_large_is_refused_unread()
    {
        string path = Path.GetTempFileName();
        using (var file = File.OpenWrite(path))
        {
            file.SetLength(TextFile.MaxBytes + 1L);
        }

        string tooLarge = Assert.Throws<InputException>(() => DataCatalog.Read([path])).Message;
        File.Delete(path);
        Assert.Contains("limit of 256 MB", tooLarge);
        Assert.Contains("no such file", Assert.Throws<InputException>(() => DataCatalog.Read([path])).Message);
    }

    private static string Csv(Table table)
    {
        using var writer = new StringWriter();
        table.WriteCsv(writer);
        return writer.ToString();
    }
}
