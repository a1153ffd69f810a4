using PointMass.Data;
using PointMass.Graph;
using PointMass.Tests.Graph;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Data;

public sealed class TimelineTests
{
    [Theory]
    [InlineData("year", "2003|2002|2001", "runs backwards")]
    [InlineData("date", "01/02/2024|31/01/2024", "runs backwards")]
    [InlineData("quarter", "2024Q1|2023Q4", "runs backwards")]
    [InlineData("year,month", "2024,2|2024,1|2023,12", "runs backwards")]
    [InlineData("t,year", "1,2003|2,2002|3,2001", "runs backwards")]
    [InlineData("survey_year", "2010|2005|2000", "runs backwards")]
    [InlineData("when", "1 March 2021|1 February 2021", "runs backwards")]
    [InlineData("year", "2002|2003|2001", ":4: column 'year' is not sorted")]
    [InlineData("year", "2001|2001", ":3: column 'year' repeats")]
    [InlineData("t", "1|2|3|1|2|3", ":5: column 't' restarts")]
    [InlineData("date", "2021-01-31|2021-02-28|2021-04-30", ":4: column 'date' skips")]
    [InlineData("year,week", "2020,52|2020,53|2021,1|2021,3", ":5: column 'year and week' skips")]
    [InlineData("t,site", "1,a|1,b|2,a|2,b", "--long \"y[site,t]\"")]
    [InlineData("date", "02/01/2024|01/02/2024", null)]
    [InlineData("month", "11|12|1|2", null)]
    [InlineData("time", "2021-10-31T01:00+02:00|2021-10-31T02:00+02:00|2021-10-31T02:00+01:00|2021-10-31T03:00+01", null)]
    [InlineData("time", "2021-03-14 12:00 AM EST|2021-03-14 1:00 AM EST|2021-03-14 3:00 AM EDT|2021-03-14 4:00 AM EDT", null)]
    [InlineData("time", "2021-01-01 10:00:00-0500|2021-01-01 12:00:00+0100", "runs backwards")]
    [InlineData("depth", "3|2|1", null)]
    public void Times_out_of_step_get_a_warning(string heading, string times, string? warning)
    {
        var data = Read(heading, times);
        data.Find("y");
        Sample.AssertWarns(warning, data);
    }

    [Theory]
    [InlineData("year", "1960|1965|1970", "1975")]
    [InlineData("time", "1969.917|1970|1970.083", "1970.166")]
    [InlineData("season", "2008/09|2009/10|2010/11", "2011/12")]
    [InlineData("date", "2010/11|2011/12", "2012/13")]
    [InlineData("date", "2020-01-01 22:30+05:30|2020-01-01 23:30+05:30", "2020-01-02 00:30:00+05:30")]
    [InlineData("date", "2021-03-26 09:00+01:00|2021-03-27 09:00+01:00|2021-03-28 09:00+02:00|2021-03-29 09:00+02:00",
        "2021-03-30 09:00:00+02:00")]
    [InlineData("date", "2021-03-28 00:00:00+01:00|2021-03-29 00:00:00+02:00", "2021-03-30")]
    [InlineData("month", "1984-11|1984-12", "1985-01")]
    [InlineData("month", "198411|198412", "1985-01")]
    [InlineData("date", "Nov-99|Dec-99|Jan-00", "2000-02")]
    [InlineData("period", "1984M11|1984M12", "1985-01")]
    [InlineData("year,month", "1984,Nov|1984,Dec", "1985-01")]
    [InlineData("quarter", "Q3 2020|Q4 2020", "2021-Q1")]
    [InlineData("week", "2020-W52|2020-W53", "2021-W01")]
    [InlineData("year,month,day", "2020,2,27|2020,2,28", "2020-02-29")]
    [InlineData("date", "31/12/2019|31/01/2020", "2020-02-29")]
    [InlineData("date", "1577836800000|1580515200000", "2020-03-01")]
    [InlineData("date", "2020-01-01 10:30 PM|2020-01-01T23:30:00Z", "2020-01-02 00:30:00")]
    [InlineData("date", "3/3/21|3/4/21|3/5/21|3/8/21|3/9/21|3/10/21|3/11/21|3/12/21|3/15/21|3/16/21|3/17/21|3/18/21|3/19/21",
        "2021-03-22")]
    [InlineData("date", "01/01/2020|01/02/2020|01/03/2020", null)]
    [InlineData("time", "0.1|0.7|2.9|3|9", null)]
    [InlineData("year", "2003|2002|2001", null)]
    public void Regular_times_go_on(string heading, string times, string? next)
    {
        AxisLabels labels = Read(heading, times).Find("y")!.LabelsOf(0)!;
        Assert.Equal(next, labels.At(labels.Count));
    }

    [Theory]
    [InlineData("for (i in 1:4) y[i] ~ dnorm(x[i], 1); for (i in 2:4) x[i] ~ dnorm(x[i - 1] + t[i], 1)", true)]
    [InlineData("for (i in 1:4) y[i] ~ dnorm(x[i], 1); for (i in 2:4) x[i] ~ dnorm(x[i - 1], 1 / (t[i] - t[i - 1]))", false)]
    [InlineData("for (i in 1:4) y[i] ~ dnorm(x[t[i]], 1); for (k in 2:9) x[k] ~ dnorm(x[k - 1], 1)", false)]
    public void A_model_that_uses_the_times_may_have_gaps(string model, bool warns)
    {
        var (syntax, data) = (TestModel.Parse($"x[1] ~ dnorm(0, 1); {model}"), Read("t", "1|2|3|9"));
        Assert.Equal(warns, DataVariables.TableWarnings(syntax, Unroller.Unroll(syntax, data), data).Any());
    }

    [Fact]
    public void A_model_warns_of_data_with_the_newest_row_first()
    {
        using var scratch = new ScratchFolder();
        var data = ModelData.Load(scratch.Write("data.csv", "t,y\n4,1\n3,2\n2,1\n1,2\n"));

        ModelDescription found = Model.Load(Repository.PathOf("examples", "four-steps", "model.bug")).Describe(data);
        Assert.Contains("column 't' runs backwards", Assert.Single(found.Warnings));
    }

    private static DataCatalog Read(string heading, string times) =>
        Sample.Read($"{heading},y\n{string.Concat(times.Split('|').Select(time => $"{time},5\n"))}");
}
