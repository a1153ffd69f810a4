using PointMass.Data;
using PointMass.Tests.Data;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Labels;

/// <summary>Small analyses that once went wrong. Each <c>reference.csv</c> is exact.</summary>
public sealed class CaseTests : IDisposable
{
    private const string Twelve = "31,45,28,52,47,39,61,58,44,36,49,55";

    private readonly Workspace files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("two-files-sites", "data.csv weather.csv --long y[site,year] --long temp[site,year]", null)]
    [InlineData("two-files-years", "data.csv weather.csv --join year", null)]
    [InlineData("two-files-years", "weather.csv data.csv --join year", null)]
    [InlineData("forecast-visits", "data.R", "future.csv --steps 2")]
    [InlineData("future-ignored", "data.R", "future.csv --steps 3")]
    [InlineData("future-times", "data.csv", "future.csv --steps 3")]
    [InlineData("future-factor", "data.csv", "later.csv --steps 2")]
    public void The_result_is_the_exact_one(string name, string fit, string? forecast)
    {
        Open(name).With("later.csv", "fishery|open|partial").Fit(fit);
        if (forecast is not null)
        {
            Assert.Equal("", files.Run($"forecast run {forecast} --no-report").Error);
        }

        foreach (var exact in files.Rows("reference.csv"))
        {
            string table = exact["variable"].StartsWith('y') ? "run/forecast.csv" : "run/summary.csv";
            files.AssertMean(Workspace.Number(exact["mean"]), table, exact["variable"]);
            Assert.InRange(
                Workspace.Number(files.Row(table, exact["variable"])["sd"]) / Workspace.Number(exact["sd"]), 0.85, 1.15);
        }
    }

    [Fact]
    public void Tables_over_different_years_are_named_with_their_ranges() => Assert.Contains(
        "weather.csv: its times (1998 to 2020) are not those of data.csv (2001 to 2020)",
        Open("two-files-years").Run("check model.bug data.csv weather.csv").Error);

    [Theory]
    [InlineData("check model.bug data.R")]
    [InlineData("fit model.bug data.R --out run")]
    public void A_flat_coefficient_of_zeros_is_refused(string command) =>
        Open("flat-unseen").Try(command).AssertRefused("no observation depends on b");

    [Fact]
    public void An_array_with_starting_values_is_dated_by_its_recursion()
    {
        File.Move(Open("offset-date")["m.bug"], files["model.bug"]);
        files.Fit("d.csv");
        files.Run("forecast run --steps 1");
        Assert.Equal(
            ("1998", "2001"), (files.Row("run/summary.csv", "x[1]")["time"], files.Row("run/summary.csv", "x[4]")["time"]));
        Assert.Equal(
            ["x[14] 1 2011", "e[11] 1 2011", "y[11] 1 2011"],
            files.Rows("run/forecast.csv").Select(row => $"{row["variable"]} {row["step"]} {row["time"]}"));
    }

    [Fact]
    public void Split_years_stay_so()
    {
        Open("split-years").Fit("data.csv");
        files.Run("forecast run --steps 3");
        Assert.Equal(["2012/13", "2013/14", "2014/15"], files.Rows("run/forecast.csv").Select(row => row["time"]).Distinct());
    }

    [Fact]
    public void Censored_values_are_replicated_afresh()
    {
        Open("predictive-censored").Fit("data.R");
        files.Run("predictive run");
        FitResult fit = Run.Open(files["run"]).Summarise();
        var rows = files.Rows("run/predictive.csv");
        foreach (int t in Enumerable.Range(1, 20))
        {
            // Given its state, a log-normal value of precision 4 exceeds 1 with this probability.
            double share = fit.GetDraws($"x[{t}]").SelectMany(chain => chain)
                .Average(x => MathNet.Numerics.Distributions.Normal.CDF(0, 0.5, x));
            Assert.Equal(share, rows.Average(row => Workspace.Number(row[$"above[{t}]"])), 4.5 * Math.Sqrt(0.25 / rows.Count));
            Assert.All(rows, row => Assert.Equal(Workspace.Number(row[$"y[{t}]"]) > 1, row[$"above[{t}]"] == "1"));
        }
    }

    [Fact]
    public void An_axis_in_doubt_is_forecast_with_a_warning()
    {
        File.Move(Open("forecast-axis")["axes.bug"], files["model.bug"]);
        files.Fit("d.json");
        Assert.Contains("so the longest is taken", files.Run("forecast run --steps 1").Error);
        Assert.Equal(["m[9,1]", "m[9,2]"], files.Rows("run/forecast.csv").Select(row => row["variable"]));
        Assert.DoesNotContain("longest", files.Run("forecast run --steps 1 --along i").Error);
    }

    [Theory]
    [InlineData("write-table-misread", "y-seq-comma-nq.csv", Twelve, "taken as the row's name")]
    [InlineData("write-table-refused", "day_y-seq-space-nq.txt", Twelve, "taken as the row's name")]
    [InlineData("write-table-refused", "siten_y-seq-tab-nq.txt", Twelve, "taken as the row's name")]
    [InlineData("write-table-refused", "time_y-seq-space-nq.txt", Twelve, "taken as the row's name")]
    [InlineData("write-table-refused", "x_y-seq-comma-nq.csv", Twelve, "taken as the row's name")]
    [InlineData("pandas-refused", "date-df-index.json", "31,45,28,NA,47,39,61,58,NA,36,49,55", null)]
    [InlineData("pandas-refused", "range-df.jsonl", "31,45,28,NA,47,39,61,58,NA,36,49,55", null)]
    [InlineData("sum-coincidence", "v-bern.csv", "0,0,1,0,2,1,0,1,1,6", "kept as data")]
    [InlineData("sum-coincidence", "v-epi.csv", "1,1,2,4,8,16", "kept as data")]
    [InlineData("sum-coincidence", "v-removal.csv", "45,22,11,6,4,2", "kept as data")]
    [InlineData("time-label", "v-base.csv", "3,5,4,9", "kept as a time step")]
    [InlineData("time-label", "v-plus.csv", "3,5,4,9", "kept as a time step")]
    [InlineData("time-label", "v-prov.csv", "3,5,4,9", "kept as a time step")]
    [InlineData("matrix-first-row", "y=b-012.csv", "0,3,2,0,1,1,2,0,2,0,1,4", "taken as data")]
    [InlineData("matrix-first-row", "y=b-123.csv", "1,1,2,1,2,1,3,2,3,2,3,2", "taken as data")]
    [InlineData("matrix-first-row", "y=b-dist.csv", "0,1,2,3,1,0,1,2,2,1,0,1,3,2,1,0", "taken as data")]
    [InlineData("matrix-column-dropped", "y=b-plot.csv", "2,5,2,3,9,4", "column 'plot' holds numbers")]
    [InlineData("matrix-column-dropped", "y=b-total.csv", "1,4,2,7,3,2,5,2,1,3", "column 'total' summarises the others")]
    public void A_file_is_read_and_any_guess_is_told(string name, string file, string values, string? warning)
    {
        DataCatalog data = Sample.Read(File.ReadAllBytes(Open(name)[file.Split('=')[^1]]), file);
        Assert.Equal(TestModel.Numbers(values), data.Find("y")!.Values);
        Assert.Contains(warning ?? "none", Sample.Warnings(data).FirstOrDefault("none"));
    }

    private Workspace Open(string name) => files.WithFolder("", "Labels", "Cases", name);
}
