using System.Text.Json.Nodes;
using PointMass.Tests.Labels;

namespace PointMass.Tests.Runs;

/// <summary>Folders of versions 0.1 and 0.2 whose models or files would mean something else to a new fit.</summary>
public sealed class EarlierRunTests : IDisposable
{
    private readonly Workspace files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("fractional-size", "N", "y[9]")]
    [InlineData("nimble", "p", "y[9]")]
    [InlineData("nimble-mixed", "p", "y[9]")]
    [InlineData("decimal-commas", "mu", "y[13]")]
    [InlineData("unmatched-sites", "b", null)]
    public void It_opens_with_every_command(string name, string variable, string? next)
    {
        Open(name);
        Array.ForEach(["summary", "report", "export", "loglik", "predictive"], command => files.Run($"{command} run"));
        Assert.Contains($"2*{variable}", files.Run($"derive run 2*{variable}").Out);
        files.With("future.csv", "site,year,temp|east,2011,0|west,2011,0|north,2011,0");
        Assert.Contains(next ?? "y[3,11]", files.Run("forecast run --steps 1" + (next is null ? " future.csv" : "")).Out);
    }

    /// <summary>The means are those of the posterior that the run's own version sampled.</summary>
    [Theory]
    [InlineData("nimble", "a", -0.1645, null)]
    [InlineData("nimble-round", "a", -2, null)]
    [InlineData("decimal-commas", "mu", 6.9542, "this version reads 'y' otherwise")]
    [InlineData("unmatched-sites", "b", -0.055, "this version reads 'temp' otherwise")]
    public void It_is_extended_with_its_own_meaning(string name, string variable, double mean, string? warning)
    {
        Open(name);
        Assert.Contains(warning ?? "", files.Run("resume run --draws 500 --no-report").Error);
        files.Run("resume run --draws 1000 --no-report");
        files.AssertMean(mean, "run/summary.csv", variable);
    }

    [Fact]
    public void Draws_of_two_posteriors_are_not_added_to()
    {
        Open("nimble-mixed").Run("resume run --no-report");
        files.Try("resume run --draws 100").AssertRefused("its draws are of two posteriors");
    }

    [Fact]
    public void A_new_run_never_reads_its_tables_again()
    {
        files.WithModel("m ~ dnorm(0, 1); for (t in 1:length(y)) y[t] ~ dnorm(m + b[k[t]], 1)")
            .With("data.csv", "Title|year,y,k|2001,1,b|2002,NA,a").With("init.csv", "Title|t,m|1,3")
            .Fit("data.csv --set b=c(5,0) --init init.csv --prepare");

        // By these rules the title would be the header, and neither file would have a column that the model uses.
        JsonNode manifest = JsonNode.Parse(File.ReadAllText(files["run/run.json"]))!;
        Array.ForEach(["data", "init"], part => manifest["inputs"]![part]!["files"]![0]!["rules"] = "plain");
        File.WriteAllText(files["run/run.json"], manifest.ToJsonString());

        Assert.Equal(3, Run.Open(files["run"]).Plan.Initial[1]!.Max());
        files.Run("resume run");
        files.Run("forecast run --steps 1 --set k=factor(c('a'))");
        files.AssertMean(5.5, "run/forecast.csv", "y[3]");
        Assert.Equal("2003", files.Row("run/forecast.csv", "y[3]")["time"]);

        File.AppendAllText(files["run/data/bound.json"], " ");
        files.Try("report run").AssertRefused("have changed since the run was made");
        files.Run("summary run");
    }

    private Workspace Open(string name) => files.WithFolder("run", "Runs", "Earlier", name);
}
