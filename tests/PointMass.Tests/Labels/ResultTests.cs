using System.Text.Json;

namespace PointMass.Tests.Labels;

public sealed class ResultTests : IDisposable
{
    private const string Regions = """
        for (d in 1:7) w[d] ~ dnorm(0, 100)
        for (i in 1:dim(y)[1]) {
          K[i] ~ dnorm(10, 1)
          R[i, 1] ~ dnorm(K[i] - 10, 1)
          for (t in 2:dim(y)[2]) { R[i, t] ~ dnorm(R[i, t - 1] + dose[t], 4); gap[i, t] <- R[i, t] - R[i, t - 1] }
          for (t in 1:dim(y)[2]) y[i, t] ~ dnorm(R[i, t] + w[weekday(date[t])], 4)
        }
        """;

    private const string Data = "cases.csv doses.csv --long y[region,day]";

    private readonly Workspace files = new Workspace().WithModel(Regions)
        .With("cases.csv", "region,day,y|<North>,2021-03-06,1|<North>,2021-03-13,2|South,2021-03-06,0|South,2021-03-13,NA")
        .With("doses.csv", "date,dose|2021-03-06,0|2021-03-13,1");

    public void Dispose() => files.Dispose();

    [Fact]
    public void Every_summary_gives_times_and_labels()
    {
        Assert.Matches(@"R\[2,2\] .* 2021-03-13 +South", files.Fit(Data).Out);
        Assert.Equal(
            ["NA Sat", "NA South", "2021-03-13 South", "2021-03-06 <North>"],
            ((string[])["w[6]", "K[2]", "y[2,2]", "R[1,1]"]).Select(name => files.Row("run/summary.csv", name))
                .Select(row => $"{row["time"]} {row["label"]}"));
        JsonElement last =
            JsonElement.Parse(files.Run("summary run --json").Out).GetProperty("variables").EnumerateArray().Last();
        Assert.Equal(("2021-03-13", "South"), (last.GetProperty("time").GetString(), last.GetProperty("label").GetString()));
        files.Run("report run");
        Assert.All(["R[1, ] <small>&lt;North&gt;</small>", "<td>K[2] <small>South</small>", ">2021-03-13<"],
            part => Assert.Contains(part, File.ReadAllText(files["run/report.html"])));
    }

    [Theory]
    [InlineData("for (t in 1:3) r[t] <- x[t + 1] / x[t]", "r[1]", "2001")]
    [InlineData("for (t in 1:2) r[t] <- x[t + 2]", "r[1]", "2003")]
    [InlineData("for (k in 1:1) r[k] <- x[length(y) + k]", "r[1]", "2005")]
    [InlineData("r <- 2 * x", "r[6]", "2006")]
    [InlineData("for (k in 1:4) r[k] <- k * x[1]", "r[1]", "NA")]
    public void What_is_computed_from_a_series_has_its_times(string statement, string name, string time)
    {
        files.WithModel(
            $"x[1] ~ dnorm(5, 1); for (t in 2:6) x[t] ~ dnorm(x[t - 1], 9); for (t in 1:4) y[t] ~ dnorm(x[t], 1); {statement}")
            .With("data.json", """{"year": [2001, 2002, 2003, 2004], "y": [5, 5, 5, 5]}""")
            .Fit("data.json --monitor r,x --draws 20");
        Assert.Equal(time, files.Row("run/summary.csv", name)["time"]);
    }

    [Fact]
    public void A_level_too_many_is_shown() => files.With("data.csv", "y,k|1,open|2,Open|3,shut")
        .WithModel("for (j in 1:2) b[j] ~ dnorm(0, 1); for (t in 1:3) y[t] ~ dnorm(b[k[t]], 1)").Try("check model.bug data.csv")
        .AssertRefused("'k' has 3 levels: 'open', 'Open', 'shut'.");

    [Fact]
    public void Formulas_are_computed_draw_by_draw()
    {
        files.Fit(Data);
        FitResult fit = Run.Open(files["run"]).Summarise();
        PredictedDraws values = fit.Derive("gap", "R[1, ] / K[1]", "low = R[2, 2] < K[2]", "R[2, 1:2]");

        Assert.Equal(["gap[1,2]", "gap[2,2]", "(R[1,]/K[1])[1]", "(R[1,]/K[1])[2]", "low", "R[2,1]", "R[2,2]"], values.Names);
        Assert.Equal(
            fit.GetDraws("R[1,2]")[1].Zip(fit.GetDraws("K[1]")[1], (r, k) => r / k), values.GetDraws("(R[1,]/K[1])[2]")[1]);
        Assert.Equal(fit["R[2,2]"].Mean - fit["R[2,1]"].Mean, values["gap[2,2]"].Mean, 1e-9);
        Assert.Equal(("2021-03-13", "South", 1), (values["gap[2,2]"].Time, values["gap[2,2]"].Label, values["low"].Mean));

        files.Run("derive run K/10 --quantiles 0.1");
        var row = files.Row("run/derived.csv", "(K/10)[2]");
        Assert.Equal(("South", 2000), (row["label"], files.Rows("run/derived-draws.csv").Count));
        Assert.Equal(
            fit.GetDraws("K[2]").SelectMany(chain => chain).Order().ElementAt(200) / 10, Workspace.Number(row["q10"]), 0.002);
    }

    [Theory]
    [InlineData("derive run K/Kmsy", "formula:1:3: the model has no variable 'Kmsy'")]
    [InlineData("derive run K)", "expected an operator")]
    [InlineData("derive run K=2*R", "there is already a 'K'")]
    [InlineData("derive run 2*K 2*K", "'2*K' is asked for twice")]
    [InlineData("derive run w[1]", "the draws of w, which the fit did not monitor")]
    [InlineData("forecast run --steps 1 --scenario ../up", "cannot name a scenario")]
    [InlineData("forecast run --steps 1 --quantiles 5,95", "probabilities from 0 to 1")]
    [InlineData("forecast run --steps 1 --targets y", "--targets is for --format hub")]
    public void A_wrong_request_is_refused(string command, string message)
    {
        files.Fit($"{Data} --monitor K,R --draws 20");
        files.Try(command).AssertRefused(message);
    }

    [Fact]
    public void Scenarios_are_kept_side_by_side_until_the_run_is_replaced()
    {
        files.Fit(Data);
        files.Run("forecast run --steps 1 --set dose=0 --scenario low");
        files.Run("forecast run --steps 1 --set dose=5 --scenario high --quantiles 0.1,0.5");

        var rows = files.Rows("run/scenarios.csv").FindAll(row => row["variable"] == "y[1,3]");
        Assert.Equal(["high 2021-03-20", "low 2021-03-20"], rows.Select(row => $"{row["scenario"]} {row["time"]}"));

        // They share their random numbers, so their difference is the dose's alone.
        Assert.Equal(5, Workspace.Number(rows[0]["mean"]) - Workspace.Number(rows[1]["mean"]), 1e-6);
        Assert.InRange(Workspace.Number(rows[0]["q10"]), Workspace.Number(rows[0]["q2.5"]), Workspace.Number(rows[0]["q25"]));
        Assert.All(["</i>high<", "</i>low<", ">2021-03-20</text>", "class=\"median scenario s1\" d=\"M"],
            part => Assert.Contains(part, File.ReadAllText(files["run/report.html"])));
        files.Fit($"{Data} --draws 20");
        Assert.Empty(Directory.GetFileSystemEntries(files["run"], "scenario*"));
    }

    [Fact]
    public void A_hub_gets_a_row_for_each_quantile()
    {
        files.Fit(Data);
        files.Run("forecast run --steps 2 --set dose=c(0,0) --format hub --no-report");

        string[] lines = File.ReadAllLines(files["run/forecast-hub.csv"]);
        Assert.Equal("reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value", lines[0]);
        Assert.Equal(2 * 2 * 23, lines.Length - 1);
        Assert.Contains($"2021-03-13,y,2,2021-03-27,South,quantile,0.5,{files.Row("run/forecast.csv", "y[2,4]")["q50"]}", lines);
        files.Try("forecast run --steps 1 --set dose=0 --format hub --targets z").AssertRefused("Choose among R, gap, y");
    }

    [Fact]
    public void Many_fits_are_combined_by_their_groups()
    {
        files.WithModel("m ~ dnorm(0, 1); for (t in 1:length(y)) y[t] ~ dnorm(m, 1)").Fit("cases.csv --by region");
        files.Run("forecast run --steps 1 --scenario base --format hub --quantiles 0.5 --no-report");
        files.Run("derive run twice=2*m half=twice/4");

        Assert.Equal(
            ["base <North> 2021-03-20", "base South 2021-03-20"],
            files.Rows("run/scenarios/base/forecast-hub.csv")
                .Select(row => $"{row["scenario_id"]} {row["location"]} {row["target_end_date"]}"));
        Assert.Equal(["<North>", "South"], files.Rows("run/scenarios.csv").Select(row => row["group"]));
        Assert.Equal(2, Workspace.Number(files.Rows("run/derived.csv")[0]["mean"]), 5 * 2 / Math.Sqrt(3 * 500));
        Assert.Equal("2021-03-13", files.Rows("run/summary.csv").Single(row => row["variable"] == "y[2]")["time"]);
    }

    [Theory]
    [InlineData("u[t] ~ dnorm(m, 1); r[t] ~ dround(u[t], 0)", true)]
    [InlineData("u[t] ~ dnorm(0, 1); v[t] <- m + u[t]; r[t] ~ dinterval(v[t], 0)", true)]
    [InlineData("r[t] ~ dinterval(m, t - 1.5)", false)]
    public void Flags_are_replicated_from_new_values_or_said_to_copy_the_data(string statements, bool varies)
    {
        files.WithModel($"m ~ dnorm(0, 1); for (t in 1:2) {{ {statements} }}").Fit("--set r=c(1,0)");
        Assert.Equal(!varies, files.Run("predictive run").Error.Contains("copy the data", StringComparison.Ordinal));
        Assert.Equal(varies, files.Rows("run/predictive.csv").DistinctBy(row => row["r[1]"]).Count() > 1);
    }

    [Theory]
    [InlineData("for (k in 1:2) b[k] ~ dflat(); for (t in 1:2) y[t] ~ dnorm(b[1] * t + b[2] * d[t], 1)", "b[2]")]
    [InlineData("b ~ dhalfflat(); for (t in 1:2) { e[t] <- d[t] / b; y[t] ~ dnorm(exp(e[t]), 1) }", "b")]
    [InlineData("b ~ dflat(); u ~ dnorm(b, 1); for (t in 1:2) y[t] ~ dnorm(u * d[t], 1)", "b")]
    [InlineData("b ~ dflat(); for (t in 1:2) y[t] ~ dnorm(b * (d[t] + t - 1), 1)", null)]
    [InlineData("b ~ dflat() T(0, 1); for (t in 1:2) y[t] ~ dnorm(b * d[t], 1)", null)]
    public void A_flat_unknown_needs_data(string model, string? refused)
    {
        var outcome = files.WithModel(model).With("data.csv", "y,d|1,0|2,0").Try("check model.bug data.csv");
        Assert.Contains(refused is null ? "compiles" : $"no observation depends on {refused},", outcome.Out + outcome.Error);
    }
}
