using PointMass.Data;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Data;

public sealed class LongTableTests
{
    private const string Counts = "site,year,count,area|west,1992,4,7|east,1990,1,9|west,1990,2,7|east,1993,3,9";

    [Theory]
    [InlineData(Counts, "count[site,year]", "2,1,NA,NA,4,NA,NA,3", "west, east; 1990 to 1993")]
    [InlineData(Counts, " y = count[year, site] ", "2,NA,4,NA,1,NA,NA,3", "1990 to 1993; west, east")]
    [InlineData(Counts, "area[site]", "7,9", "west, east")]
    [InlineData("plot,month,n|10,3,1|9,1,2|10,2,3", "n[plot,month]", "2,NA,NA,3,NA,1", "9, 10; 1 to 3")]
    [InlineData("year,month,n|1991,2,1|1990,12,2|1990,11,3", "n[year+month]", "3,2,NA,1", "1990-11 to 1991-02")]
    [InlineData("date,n|15/01/21,1|29/01/21,2|08/01/21,3", "n[date]", "3,1,NA,2", "2021-01-08 to 2021-01-29")]
    [InlineData("s,t,v,n|a,1,x,1|a,2,z,2", "n[s,t,v]", "1,NA,NA,2", "a; 1 to 2; x, z")]
    public void Rows_go_to_the_places_that_their_labels_name(string table, string layout, string values, string labels)
    {
        var data = Arrange(table, layout);
        DataArray array = data.Find(LongLayout.Parse(layout)!.Name)!;
        Assert.Equal(TestModel.Numbers(values), array.Values);
        Assert.Equal(labels, string.Join("; ", array.Dimensions.Select((_, axis) => array.LabelsOf(axis))));
        Sample.AssertWarns(null, data);
    }

    [Theory]
    [InlineData(Counts, "count[site]", "data.csv:4: site 'west' came before, on line 2, with another 'count'")]
    [InlineData(Counts, "count[place,year]", "no table has all of these columns. data.csv has site, year, count, area")]
    [InlineData("site,year,n|a,1990,1|,1991,2", "n[site,year]", "data.csv:3: column 'site' is empty")]
    [InlineData("t,bird count|1,5", "bird count[t]", "as in \"y=bird count[t]\"")]
    public void What_cannot_be_arranged_is_refused(string table, string layout, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Arrange(table, layout)).Message);

    [Fact]
    public void Uneven_times_get_a_place_each_and_a_warning() =>
        Sample.AssertWarns("data.csv:4: the times in 'date' are not evenly",
            Arrange("date,n|2020-01-01,1|2020-01-02,2|2020-06-09,3", "n[date]"));

    private static DataCatalog Arrange(string table, string layout)
    {
        var data = Sample.Read(table.Replace('|', '\n'));
        data.Set(layout);
        return data;
    }
}
