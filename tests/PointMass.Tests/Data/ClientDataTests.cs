using PointMass.Data;

namespace PointMass.Tests.Data;

public sealed class ClientDataTests
{
    [Fact]
    public void The_example_of_the_manual_keeps_its_times_labels_and_levels()
    {
        string page = File.ReadAllText(Repository.PathOf("docs", "protocol.md"));
        DataCatalog data = Sample.Read(page.Split("## Data")[1].Split("```json")[1].Split("```")[0], "data.json");
        DataArray y = data.Find("y")!, wind = data.Find("wind")!;
        Assert.Equal([2, 3], y.Dimensions);
        Assert.Equal([1, 2, 3, double.NaN, 5, 6], y.Values);
        Assert.Equal(("site", "west, east"), (y.LabelsOf(0)!.Name, y.LabelsOf(0)!.ToString()));
        Assert.Equal(("2021-03-18", "2021-03-18"), (y.LabelsOf(1)!.At(3), wind.LabelsOf(0)!.At(3)));
        Assert.Equal([2, 1, 2], wind.Values);
        Assert.Equal("low, high", wind.Levels!.ToString());
        Assert.Empty(data.Find("k")!.Dimensions);
    }

    [Theory]
    [InlineData("""{"pointmass_data": 1, "arrays": [{"name": "y", "values": [@]}]}""")]
    [InlineData("""{"pointmass_data": 1, "tables": [{"columns": [{"name": "y", "values": [@]}]}]}""")]
    public void Numbers_are_exact(string form) => Assert.Equal(
        [1.234, 0.1 + 0.2, double.Epsilon, double.MaxValue, 1, 0, double.NaN, double.NegativeInfinity],
        Sample.Read(
            form.Replace("@", """1.234, 0.30000000000000004, 5e-324, 1.7976931348623157e308, true, false, null, "-Inf" """),
            "data.json").Find("y")!.Values);

    [Fact]
    public void A_level_may_be_called_NA()
    {
        DataCatalog data = Sample.Read("""
            {"pointmass_data": 1, "tables": [{"columns": [
              {"name": "country", "values": [2, 1], "levels": ["NA", "ZA"]}, {"name": "y", "values": [5, 7]}]}]}
            """, "data.json");
        data.Set("y[country]");
        Assert.Equal([7, 5], data.Find("y")!.Values);
    }

    [Theory]
    [InlineData("2021-06-01 22:00+09:00", "2021-06-01 23:00+09:00", "2021-06-02 00:00:00+09:00")]
    [InlineData("2021-05-31 00:00+09:00", "2021-06-01 00:00+09:00", "2021-06-02")]
    public void A_lone_midnight_is_a_time_of_the_kind_that_it_continues(string first, string second, string expected)
    {
        DataCatalog later = Sample.Read("date,y\n2021-06-02 00:00+09:00,3\n");
        later.Continue(new BoundData([Sample.Read($"date,y\n{first},1\n{second},2\n").Find("y")!]));
        Assert.Equal(expected, later.Find("y")!.LabelsOf(0)!.At(0));
    }

    [Theory]
    [InlineData("""2""", "reads only")]
    [InlineData("""1, "arrays": 3""", "\"arrays\" must be a list")]
    [InlineData("""1, "arrays": [3]""", "stands where an object")]
    [InlineData("""1, "arrays": [{"name": "y"}]""", "has no \"values\"")]
    [InlineData("""1, "arrays": [{"name": "y", "values": ["a"]}]""", "'y' holds 'a'")]
    [InlineData("""1, "arrays": [{"name": "y", "values": [1], "dimensions": [2]}]""", "do not match its 1 values")]
    [InlineData("""1, "arrays": [{"name": "y", "values": [1], "axes": [null, null]}]""", "but 2 axes")]
    [InlineData("""1, "arrays": [{"name": "y", "values": [1], "axes": [{"labels": [1, 2]}]}]""", "but 2 labels")]
    [InlineData("""1, "arrays": [{"name": "y", "values": [0], "levels": ["a"]}]""", "none is number 0")]
    [InlineData("""1, "arrays": [{"name": "y", "values": [1], "levels": ["a", "a"]}]""", "spelt alike")]
    [InlineData("""1, "tables": [{"columns": [{"name": "y", "values": [1]}, {"values": []}]}]""", "equally long")]
    public void A_file_of_another_form_is_refused(string rest, string message) =>
        Assert.Contains(message, Sample.Refusal($$"""{"pointmass_data": {{rest}}}""", "data.json"));
}
