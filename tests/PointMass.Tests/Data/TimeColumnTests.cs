using PointMass.Data;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Data;

public sealed class TimeColumnTests
{
    [Theory]
    [InlineData("year,y 2003,1 2002,2 2001,3", "year")]
    [InlineData("date,y 2024-02-01,1 2024-01-31,2", "date")]
    [InlineData("date,y 01/02/2024,1 31/01/2024,2", "date")]
    [InlineData("quarter,y 2024Q1,1 2023Q4,2", "quarter")]
    [InlineData("year,month,y 2024,2,1 2024,1,2 2023,12,3", "year")]
    [InlineData("year,month,y 2023,12,1 2024,1,2", null)]
    [InlineData("date,y 02/01/2024,1 01/02/2024,2", null)]
    [InlineData("year,y 2001,1 2001,2", null)]
    [InlineData("year,y 2002,1 2003,2 2001,3", null)]
    [InlineData("depth,y 3,1 2,2 1,3", null)]
    public void Only_times_that_surely_fall_are_backwards(string rows, string? column) =>
        Assert.Equal(column, TimeColumn.FindBackwards(Sample.Read(rows.Replace(' ', '\n')).Tables[0])?.Name);

    [Fact]
    public void A_model_warns_of_data_with_the_newest_row_first()
    {
        using var scratch = new ScratchFolder();
        var data = ModelData.Load(scratch.Write("data.csv", "t,y\n4,1\n3,2\n2,1\n1,2\n"));

        ModelDescription found = Model.Load(Repository.PathOf("examples", "four-steps", "model.bug")).Describe(data);
        Assert.Contains("column 't' runs backwards", Assert.Single(found.Warnings));
    }
}
