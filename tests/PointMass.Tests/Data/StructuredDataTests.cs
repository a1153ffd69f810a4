using PointMass.Data;

namespace PointMass.Tests.Data;

public sealed class StructuredDataTests
{
    [Theory]
    [InlineData("\"y\" <-\nstructure(c(1, 4, 2, NA, 3L, 6), .Dim = c(2L, 3L))\n`n` <- 5L", "data.R")]
    [InlineData("# dumped\ny <- structure(c(1, 4, 2, NA, 3, 6), dim = 2:3, dimnames = list(NULL, c('a', 'b', 'c')))", "data.txt")]
    [InlineData("list(n = 5, y = structure(.Data = c(1, 2, 3,\n 4, NA, 6.0E+0), .Dim = c(2, 3)))", "data.txt")]
    [InlineData("list(y = structure(c(1, 4, 2, NA, 3, 6), dim = c(2L, 3L)), who = \"me\")", "data.txt")]
    [InlineData("data <- list(y = matrix(c(1:4, NA, 6), ncol = 3, byrow = TRUE))", "data.R")]
    [InlineData("a = 1:3; y = rbind(a, c(4, NA, 6))", "data.R")]
    [InlineData("{\"who\": \"me\", \"y\": [[1, 2, 3], [4, null, 6]]}", "data.json")]
    [InlineData("{\"y\": [[true, \"2\", 3], [4, NaN, 6],], /* note */ \"z\": {}}", "data.txt")]
    public void Each_format_lays_out_a_matrix_in_its_own_order(string text, string file)
    {
        var matrix = Sample.Read(text, file).Find("y")!;
        Assert.Equal([2, 3], matrix.Dimensions);
        Assert.Equal([1, 4, 2, double.NaN, 3, 6], matrix.Values);
    }

    [Fact]
    public void Three_dimensions_are_reordered_too() =>
        Assert.Equal(
            [111, 211, 121, 221, 112, 212, 122, 222, 113, 213, 123, 223],
            Sample.Read("{\"y\": [[[111,112,113],[121,122,123]],[[211,212,213],[221,222,223]]]}", "data.json").Find("y")!.Values);

    [Theory]
    [InlineData("[{\"t\": \"a\", \"y\": 1.234}, {\"t\": \"b\"}, {\"y\": 120}]", "data.json")]
    [InlineData("d <- structure(list(t = c(\"a\", \"b\", \"c\"), y = c(1.234, NA, 120)), class = \"data.frame\")", "data.R")]
    public void Records_and_data_frames_give_their_columns(string text, string file) =>
        Assert.Equal([1.234, double.NaN, 120], Sample.Read(text, file).Find("y")!.Values);

    [Theory]
    [InlineData("n <- 1\ny <- c(1, 2", "data.R", "data.R:2: expected ',' or ')'")]
    [InlineData("n <- 1\ny <- c(1, 'a')", "data.R", "data.R:2: 'y' holds text")]
    [InlineData("y <- 2 * 3", "data.R", "data.R:1: expected a value")]
    [InlineData("y <- 2 - 3", "data.R", "data.R:1: this value has no name")]
    [InlineData("y <- log(3)", "data.R", "'y' calls 'log'")]
    [InlineData("y <- 1:1e12", "data.R", "less than 50 million apart")]
    [InlineData("y <- array(0, c(1e6, 1e6, 1e6, 1e6))", "data.R", "more than 50 million values")]
    [InlineData("y <- structure(1:5, .Dim = c(2, 3))", "data.R", "has 5 values, which do not fill 2 x 3")]
    [InlineData("d <- list(y = structure(.Data = 1:6, .Dim = c(2, 3)))", "data.R", "could be listed by rows")]
    [InlineData("{\n\"y\": [1 2]}", "data.json", "data.json:2: this is not valid JSON")]
    [InlineData("{\"y\": [[1, 2], [3]]}", "data.json", "'y[2]' is not a list of 2 values")]
    [InlineData("{\"y\": [1, \"many\"]}", "data.json", "'y[2]' is 'many'")]
    [InlineData("[1, 2]", "data.json", "the data need names")]
    public void Mistakes_are_located(string text, string file, string message) =>
        Assert.Contains(message, Sample.Refusal(text, file));

    [Theory]
    [InlineData("y <- ", "c(", "data.R")]
    [InlineData("y <- ", "-", "data.R")]
    [InlineData("{\"y\": ", "[", "data.json")]
    public void Deep_nesting_is_refused(string start, string opening, string file) =>
        Assert.Contains($"{RSyntax.MaxDepth}", Sample.Refusal(start + string.Concat(Enumerable.Repeat(opening, 100_000)), file));

    [Fact]
    public void A_workbook_gives_the_tables_of_its_sheets()
    {
        byte[] bytes = Sample.Workbook(
            [["Notes"], [2024], [null], [7]],
            [["Nile"], [null], [null, "t", "y", "z"], [null, 1, 1.234, 1], [null, 2, "#N/A", "few"], [null, 3, "120", 2]]);
        var data = Sample.Read(bytes, "data.xlsx");
        Assert.Equal([1.234, double.NaN, 120], data.Find("y")!.Values);
        Assert.StartsWith("data.xlsx, sheet 'S2':5: column 'z'", Assert.Throws<InputException>(() => data.Find("z")).Message);
        Assert.Contains("this row has no values", Assert.Throws<InputException>(() => data.Find("Notes")).Message);
    }

    [Theory]
    [InlineData("#DIV/0!")]
    [InlineData("#NAME?")]
    public void A_failed_formula_is_refused_where_it_is_used(string error)
    {
        var workbook = Sample.Read(Sample.Workbook([["y", "t"], [1, 1], [error, 2], [3, 3]]), "data.xlsx");
        Assert.Equal([1, 2, 3], workbook.Find("t")!.Values);
        Assert.Matches("^data.xlsx:3: .* a formula that failed", Assert.Throws<InputException>(() => workbook.Find("y")).Message);
        Assert.Matches("^data.csv:3: .* a formula that failed", Sample.Refusal($"y,t\n1,1\n{error},2\n3,3\n"));
    }
}
