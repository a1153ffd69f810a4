using System.Text.Json;
using System.Text.Json.Nodes;
using PointMass.Data;
using PointMass.Runs;
using PointMass.Tests.Data;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Cli;

public sealed class TableTests : IDisposable
{
    private const string Panel = """
        model {
          for (s in 1:dim(count)[1]) {
            x[s, 1] ~ dnorm(0, 0.01)
            for (j in 2:dim(count)[2]) { x[s, j] ~ dnorm(x[s, j - 1] + rain[s, j], 100) }
            for (j in 1:dim(count)[2]) { count[s, j] ~ dnorm(x[s, j], 100) }
          }
        }
        """;

    private static readonly string Level = Outcome.Example("nile")[0];
    private static readonly string[] Brief = ["--seed", "1", "--chains", "2", "--warmup", "100", "--draws", "40", "--quiet"];

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_account_is_printed_warned_of_and_kept()
    {
        string data = UntidyFileTests.PathOf("summary-rows/total-mean-sd.csv");
        Outcome check = Outcome.OfGood("check", Level, data);
        Assert.Contains("y (10)", check.Out);
        Assert.Contains("Left out: lines 12-14, as totals", check.Out);
        Assert.Contains($"Warning: {data}:12: left out lines 12-14", Fit(Level, data).Error);

        Outcome.OfGood("resume", scratch["run"], "--draws", "50", "--no-report");
        using var manifest = JsonDocument.Parse(File.ReadAllText(scratch["run/run.json"]));
        JsonElement table = manifest.RootElement.GetProperty("inputs").GetProperty("tables")[0];
        Assert.Equal((10, "year"), (table.GetProperty("rows").GetInt32(), table.GetProperty("time")[0].GetString()));
        Assert.Equal([12, 13, 14], table.GetProperty("left_out")[0].GetProperty("lines").Deserialize<int[]>()!);
    }

    [Theory]
    [InlineData("year,flow|1871,5|1872,6", "add --set y=flow.", "y=flow")]
    [InlineData("year,site,river flow|1871,a,5|1872,a,6", "add --set \"y=river flow\".", "y=river flow")]
    [InlineData("year,flow,rain|1871,5,1|1872,6,2", "add --set y=COLUMN.", "y=rain")]
    [InlineData("Nile|y|5|6", "data.csv:1.", null)]
    public void A_column_of_another_name_is_suggested(string table, string advice, string? assignment)
    {
        string data = scratch.Write("data.csv", table.Replace('|', '\n'));
        Outcome.Of("check", Level, data).AssertRefused(advice);
        if (assignment is not null)
        {
            Assert.Contains("y (2)", Outcome.OfGood("check", Level, data, "--set", assignment).Out);
            string counted = scratch.Write("counted.bug", "model { m ~ dexp(1); for (t in 1:2) { y[t] ~ dnorm(m, 1) } }");
            Outcome.Of("check", counted, data).AssertRefused(advice);
        }
    }

    [Fact]
    public void A_long_table_is_fitted_and_forecast_with_its_times_and_labels()
    {
        string data = scratch.Write(
            "data.csv", "site,year,count,rain\nwest,1990,5,0\nwest,1991,5,0\neast,1991,20,0\neast,1990,NA,0\n");
        Fit(scratch.Write("model.bug", Panel), data, "--long", "count[site,year]", "--long", "rain[site,year]");
        string future = scratch.Write("future.csv", "site,year,rain\neast,1992,10\nwest,1992,-3\n");

        Outcome printed = Outcome.OfGood("forecast", scratch["run"], future, "--steps", "1");

        Assert.Matches(@"count\[2,3\] .* 1992 +east", printed.Out);
        Assert.Contains("Time is the loop over j, along subscript 2 of count, which ends at 2 (1991).", printed.Out);
        string[][] rows = [.. File.ReadLines(scratch["run/forecast.csv"]).Select(line => line.Split(','))];
        Assert.Equal("variable,step,mean,sd,q2.5,q25,q50,q75,q97.5,time,label", string.Join(',', rows[0]));
        Assert.Equal(["1992 west", "1992 east", "1992 west", "1992 east"], rows[1..].Select(row => $"{row[^2]} {row[^1]}"));
        Assert.Equal(
            [2, 30, 2, 30], DataCatalog.Read([scratch["run/forecast.csv"]]).Find("mean")!.Values.Select(m => Math.Round(m)));
        Outcome.Of("forecast", scratch["run"], "--steps", "1", "--along", "k").AssertRefused("--along \"count[,j]\"");
        Outcome.Of("check", Level, data, "--long", "site,year").AssertRefused("such as \"count[site,year]\"");
    }

    [Fact]
    public void The_copy_of_a_group_is_read_as_it_was_fitted()
    {
        // Alone, the last row of the group 'Total' would pass for the sum of the others.
        string rows = string.Concat(((int[])[1, 2, 3, 4, 5, 15]).Select(y => $"Total,{y}\nWren,{y + 1}\n"));
        Fit(Level, scratch.Write("data.csv", $"species,y\n{rows}"), "--by", "species");
        Outcome.OfGood("forecast", scratch["run"], "--steps", "1", "--no-report");
        Assert.Contains("Total,y[7],1,", File.ReadAllText(scratch["run/forecast.csv"]));
    }

    [Theory]
    [InlineData("summary-rows/total-first.csv", "this version reads 'y' otherwise", "y[12]")]
    [InlineData("columns-shifted/unquoted-thousands.csv", "A new fit would refuse the data of this run", "y[11]")]
    public void A_run_that_records_no_rules_goes_on_with_the_earlier_reading(string file, string warning, string next)
    {
        var old = InputFile.Read(new DataFile(null, UntidyFileTests.PathOf(file)) { Rules = TableRules.Format1 });
        var options = new FitOptions { Seed = 1, Chains = 2, Warmup = 100, Draws = 40 };
        Run.Create(scratch["run"], Model.Load(Level), new ModelData(DataInputs.None with { Files = [old] }), options).Sample();
        JsonNode manifest = JsonNode.Parse(File.ReadAllText(scratch["run/run.json"]))!;
        Assert.True(manifest["inputs"]!["data"]!["files"]![0]!.AsObject().Remove("rules"));
        Assert.True(manifest["inputs"]!.AsObject().Remove("bound"));
        File.WriteAllText(scratch["run/run.json"], manifest.ToJsonString());

        Assert.Contains(warning, Outcome.OfGood("resume", scratch["run"], "--draws", "50").Error);
        Assert.Contains(next, Outcome.OfGood("forecast", scratch["run"], "--steps", "1").Out);
    }

    private Outcome Fit(params string[] arguments) =>
        Outcome.OfGood(["fit", .. arguments, "--out", scratch["run"], "--no-report", .. Brief]);
}
