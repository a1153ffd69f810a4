namespace PointMass.Tests.Labels;

/// <summary>The models copy a covariate into <c>z</c>, whose forecast then shows where each future value went.</summary>
public sealed class FutureTests : IDisposable
{
    private const string Years = "year,y,w|2001,1,1|2002,2,2|2003,3,3";
    private const string Plain = "for (t in 1:length(y)) { z[t] <- w[t] + 0 * m; y[t] ~ dnorm(m + z[t], 1) }";
    private const string Lagged = "for (t in 2:length(y)) { z[t] <- w[t - 1] + 0 * m; y[t] ~ dnorm(m + z[t], 1) }";
    private const string Panel =
        "for (i in 1:2) for (t in 1:dim(y)[2]) { z[i, t] <- w[i, t] + 0 * m; y[i, t] ~ dnorm(m + z[i, t], 1) }";
    private const string Sites = "site,year,y,w|b,2001,1,1|a,2001,1,1|b,2002,1,1|a,2002,1,1";
    private const string Long = "--long y[site,year] --long w[site,year]";

    private readonly Workspace files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData(Plain, Years, "", "year,w|2005,50|2003,3|2004,40", "40 50", null)]
    [InlineData(Plain, Years, "", "year,w|2003,7|2004,40|2005,50", "40 50", "other values than were fitted")]
    [InlineData(Plain, Years, "", "year,w|2004,40|2006,60", "40 60", "rows from 2004 on are taken in order")]
    [InlineData(Plain, Years, "", "t,w|1,40|2,50", "40 50", "so its rows are taken in order")]
    [InlineData(Plain, Years, "", "year,w|2004,40|2005,50|Total,90", "40 50", "left out line 4, as a total")]
    [InlineData(Plain, "time,y,w|0.1,1,1|0.7,2,2|9,3,3", "", "time,w|9,3|9.5,40|20,50", "40 50", null)]
    [InlineData(Plain, "year,y,rain (mm)|2001,1,1|2002,2,2", "--set w=rain\u00a0(mm)", "rain (mm)|40|50", "40 50", null)]
    [InlineData(Plain, "year,y,rain|2001,1,1|2002,2,2", "--set w=rain", "rain|40|50", "40 50", null)]
    [InlineData(Plain, "year,y,rain|2001,1,1|2002,2,2", "--set w=rain", "w|40|50", "40 50", null)]
    [InlineData(Plain, "year,y|2001,1|2002,2", "--set w=year", "y|1|2", "2003 2004", null)]
    [InlineData(Plain, "y|1|2", "--set w=c(1,2,3,4,5)", "w|30", "30 4", null)]
    [InlineData(Plain, "y,k|1,b|2,a|3,c", "--set w=factor(k)", "k|c|b", "3 2", null)]
    [InlineData(Plain, "date,y,k|2021-01-01,1,b|2021-01-02,2,a", "--set w=factor(k)", "date;k|2021-01-04;a|2021-01-03;b", "2 1",
        null)]
    [InlineData(Plain, "year,month,y,w|2020,10,1,1|2020,11,2,2", "", "year,month,w|2021,1,50|2020,12,40", "40 50", null)]
    [InlineData(Plain, "month,y,w|2020-01,1,1|2020-02,2,2", "", "date,w|2020-02-29,2|2020-03-31,4|2020-04-30,5", "4 5", null)]
    [InlineData("for (t in 1:3) z[t] <- w[t] + 0 * m; for (t in 1:length(y)) y[t] ~ dnorm(m + z[t], 1)",
        "y|1|2", "--set w=c(1,2,3)", "w|40|50", "40 50", "the fit itself used 'w' up to place 3")]
    [InlineData(Lagged, "year,y,w|2001,1,1|2002,2,2|2003,3,NA", "", "year,w|2003,30|2004,40|2005,50", "30 40", null)]
    [InlineData("for (t in 1:length(y)) { z[t] <- w[t + 2] + 0 * m; y[t] ~ dnorm(m + z[t], 1) }",
        "y|1|2|3", "--set w=c(1,2,3,4,5)", "w|60|70", "60 70", null)]
    [InlineData("for (t in 1:length(y)) { z[t] <- month(date[t]) + 0 * m; y[t] ~ dnorm(m + z[t], 1) }",
        "date,y|2020-10-15,1|2020-11-15,2", "", "y|1|2", "12 1", null)]
    [InlineData("for (t in 1:length(y)) { z[t] <- k + 0 * m; y[t] ~ dnorm(m + z[t], 1) }", "y|1|2", "--set k=3", "k|5|5", "3 3",
        "does not take 'k' time by time")]
    [InlineData("for (t in 1:dim(y)[1]) for (j in 1:n[t]) { z[t, j] <- j + 0 * m; y[t, j] ~ dnorm(m, 1) }",
        "n,a,b|1,5,NA|2,5,6|1,5,NA", "--set y=cbind(a,b)", "n|1|3", "1 1 2 3", null)]
    [InlineData(Panel, Sites, Long, "site,year,w|a,2004,4|a,2003,3|b,2003,30|b,2004,40|b,2002,1", "30 3 40 4", null)]
    public void Future_values_go_where_they_belong(
        string model, string data, string options, string future, string z, string? warning)
    {
        Fit(model, data, options);
        string said = files.With("future.csv", future).Run("forecast run future.csv --steps 2 --no-report").Error;
        Assert.Equal(z,
            string.Join(' ', files.Rows("run/forecast.csv").Where(row => row["variable"][0] == 'z').Select(row => row["mean"])));
        Assert.Contains(warning ?? "none", said == "" ? "none" : said);
    }

    [Theory]
    [InlineData(Plain, Years, "", "year,w|2001,1|2002,2",
        "its times (2001 to 2002) are not those of the forecast (2004 to 2005)")]
    [InlineData(Plain, Years, "", "year,w|2003,3|2005,50", "w[4] is used, but it is missing")]
    [InlineData(Plain, "y,k|1,b|2,a", "--set w=factor(k)", "k|a|c", "the label 'c', which the fitted data do not have")]
    [InlineData(Panel, Sites, Long, "site,year,w|a,2003,4|c,2003,3", "the fitted data have no site 'c'")]
    public void A_future_that_does_not_fit_is_refused(string model, string data, string options, string future, string message)
    {
        Fit(model, data, options);
        files.With("future.csv", future).Try("forecast run future.csv --steps 2").AssertRefused(message);
    }

    [Fact]
    public void A_matrix_is_matched_by_both_of_its_axes_whichever_way_round()
    {
        files.With("w.csv", "year,a,b|2001,1,2|2002,3,4").With("future.csv", "year,a,b|2004,7,8|2003,5,6");
        Fit(Panel, "site,year,y|b,2001,1|a,2002,1", "w=w.csv --long y[site,year] --set w=t(w)");
        files.Run("forecast run w=future.csv --steps 2 --no-report");
        Assert.Equal(["6", "5", "8", "7"], files.Rows("run/forecast.csv").Take(4).Select(row => row["mean"]));
    }

    [Fact]
    public void A_covariate_that_the_data_block_takes_whole_is_overridden_too()
    {
        files.With("model.bug", "data { for (t in 1:length(v)) w[t] <- 2 * v[t] } model { m ~ dnorm(0, 1); " + Plain + " }")
            .Fit("--set y=c(1,2) --set v=c(1,2,3,4)");
        files.Run("forecast run --set v=30 --steps 2 --no-report");
        Assert.Equal(["60", "8"], files.Rows("run/forecast.csv").Take(2).Select(row => row["mean"]));
    }

    private void Fit(string model, string data, string options) =>
        files.WithModel($"m ~ dnorm(0, 1); {model}").With("data.csv", data).Fit($"data.csv {options}".Trim());
}
