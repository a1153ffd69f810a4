using System.Text.Json;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Cli;

public sealed class AssessTests : IDisposable
{
    private const string Walk = """
        model {
          sd ~ dunif(0, 5); x[1] ~ dnorm(0, 0.1)
          for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], pow(sd, -2)) }
          for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 4) }
        }
        """;

    private const string Flat =
        "model { m ~ dnorm(0, 0.1); sd ~ dunif(0, 9); for (t in 1:length(y)) { y[t] ~ dnorm(m, pow(sd, -2)) } }";

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_tables_have_their_columns_and_times_and_go_when_the_run_is_replaced()
    {
        string run = Fit("walk", Walk, Rows(""));
        Assert.Contains("residuals show nothing wrong", Outcome.OfGood("filter", run).Out);
        Assert.Contains("Mohn's rho of x", Outcome.OfGood("hindcast", run, "--last", "2", "--steps", "2").Out);
        using var evidence = JsonDocument.Parse(Outcome.OfGood("evidence", run, "--json").Out);
        Assert.InRange(evidence.RootElement.GetProperty("se").GetDouble(), 0, 0.1);

        const string Summary = "mean,sd,q2.5,q25,q50,q75,q97.5";
        AssertTable("walk/filtered.csv", $"variable,{Summary},time", @"x\[1\],.*,2001");
        AssertTable(
            "walk/residuals.csv", $"variable,observed,{Summary},p_below,p_at_most,residual,log_density,time", @"y\[1\],.*,2001");
        AssertTable(
            "walk/hindcast.csv", $"variable,origin,step,observed,{Summary},log_density,crps,naive,time,origin_time",
            @"y\[19\],18,1,.*,2019,2018");
        AssertTable("walk/retrospective.csv", $"variable,origin,{Summary},time,origin_time", @"x\[1\],18,.*,2001,2018");
        AssertTable("walk/evidence.csv", "log_evidence,se", @"-[\d.]+,[\d.]+");

        Fit("walk", Flat, Rows(""), "--overwrite");
        Assert.Equal(["summary.csv"], Directory.GetFiles(run, "*.csv").Select(Path.GetFileName).Where(name => name![0] != 'c'));
    }

    [Fact]
    public void The_better_model_wins_a_comparison_and_other_observations_are_refused()
    {
        var (walk, flat) = (Fit("walk", Walk, Rows("")), Fit("flat", Flat.Replace("y", "z"), Rows("").Replace(",y", ",z")));
        Assert.Matches(
            @"walk +-[\d.]+ +best", Outcome.OfGood("compare", flat, walk, "--last", "3", "--out", scratch["table.csv"]).Out);
        Assert.StartsWith(
            "run,log_evidence,log_evidence_difference,log_evidence_se,log_score,", File.ReadAllText(scratch["table.csv"]));

        // The second time, all is read from the runs' folders.
        var written = File.GetLastWriteTimeUtc(scratch["flat/hindcast.csv"]);
        var runs = Comparison.Of([Run.Open(flat), Run.Open(walk)], last: 2).Runs;
        Assert.Equal(written, File.GetLastWriteTimeUtc(scratch["flat/hindcast.csv"]));
        double[] gaps = [.. runs[0].Hindcasts.Zip(runs[1].Hindcasts, (first, second) => first.LogDensity - second.LogDensity)];
        Assert.Equal(gaps.Average(), runs[0].LogScore.Difference - runs[1].LogScore.Difference, 1e-9);
        Assert.Equal(Math.Abs(gaps[0] - gaps[1]) / 2, runs.Sum(run => run.LogScore.StandardError), 1e-9);
        Assert.Equal((0, 0), (runs.Max(run => run.LogScore.Difference), runs.Min(run => run.Crps.Difference)));

        Outcome.Of("compare", walk, Fit("short", Walk, Rows("", 19)))
            .AssertRefused("y (20 values), and the second y (19 values)");
        Outcome.Of("compare", walk, Fit("prior", Walk, Rows(""), "--prior-only")).AssertRefused("priors alone");
        Outcome.Of("compare", walk).AssertRefused("two runs");
    }

    [Fact]
    public void Many_fits_are_assessed_one_by_one_and_their_tables_combined()
    {
        string data = "site," + Rows("north,") + Rows("south,", 12)["year,y\n".Length..];
        var (walk, flat) = (Fit("walk", Walk, data, "--by", "site"), Fit("flat", Flat, data, "--by", "site"));
        Outcome.OfGood("filter", walk, "--no-report");
        Assert.Equal(1 + 20 + 12, File.ReadLines(scratch["walk/residuals.csv"]).Count());
        Outcome.OfGood("evidence", walk);
        AssertTable("walk/evidence.csv", "group,log_evidence,se", "north,.*");
        using var compared = JsonDocument.Parse(Outcome.OfGood("compare", walk, flat, "--last", "1", "--json").Out);
        Assert.Equal("south", compared.RootElement.GetProperty("groups")[1].GetProperty("group").GetString());
    }

    [Theory]
    [InlineData("1", "auto")]
    [InlineData("1", "counts")]
    [InlineData("2", "auto")]
    public void Runs_of_earlier_releases_are_assessed(string format, string name)
    {
        FitResult fit = Run.Open(Repository.PathOf("tests", "PointMass.Tests", "Runs", "Formats", format, name)).Summarise();
        Assert.NotEmpty(fit.Filter().States);
        Assert.All(fit.Hindcast(last: 1).Forecasts, own => Assert.True(double.IsFinite(own.LogDensity)));
    }

    private static string Rows(string site, int count = 20) => "year,y\n" + string.Concat(Enumerable.Range(1, count).Select(t =>
        FormattableString.Invariant($"{site}{2000 + t},{Walked(t):F2}\n")));

    private static double Walked(int time)
    {
        var random = new Numerics.RandomStream(3);
        return Enumerable.Range(0, time).Sum(_ => 1.5 * random.Normal()) + (0.5 * new Numerics.RandomStream(4, time).Normal());
    }

    private string Fit(string name, string model, string data, params string[] options)
    {
        Outcome.OfGood(
        [
            "fit", scratch.Write($"{name}.bug", model), scratch.Write($"{name}.csv", data), "--out", scratch[name], "--seed", "1",
            "--chains", "2", "--no-report", .. options,
        ]);
        return scratch[name];
    }

    private void AssertTable(string file, string header, string firstRow)
    {
        string[] lines = File.ReadAllLines(scratch[file]);
        Assert.Equal(header, lines[0]);
        Assert.Matches($"^{firstRow}$", lines[1]);
    }
}
