using PointMass.Tests.Runs;

namespace PointMass.Tests.Cli;

public sealed class ManyFitsTests : IDisposable
{
    private static readonly string FourSteps = Outcome.Example("four-steps")[0];

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>A table of four-step series, whose values lie near 10 times their group's number.</summary>
    internal static string Table(params string[] groups) => "site,t,y\n" + string.Concat(
        from t in Enumerable.Range(1, 4)
        from site in groups.Index()
        select $"\"{site.Item.Replace("\"", "\"\"", StringComparison.Ordinal)}\",{t},{(10 * site.Index) + t}\n");

    [Fact]
    public void Each_group_is_the_single_fit_of_its_own_rows()
    {
        Fit("set", Table("north", "south")).AssertGood();
        Run south = Run.Open(scratch["set/runs/south"]);
        Outcome.OfGood(
            "fit", FourSteps, "--set", "y=11:14", "--out", scratch["alone"], "--seed", $"{south.Seed}", "--chains", "2",
            "--warmup", "30", "--draws", "40", "--no-report");

        Assert.Equal(ScratchFolder.DrawsOf(scratch["alone"]), ScratchFolder.DrawsOf(south.Folder));
        Assert.NotEqual(Run.Open(scratch["set/runs/north"]).Seed, south.Seed);
        string[] combined = Lines("set/summary.csv"), alone = Lines("alone/summary.csv");
        Assert.Equal($"group,{alone[0]},time", combined[0]);
        Assert.Equal(alone[1..].Select((row, step) => $"south,{row},{step + 1}"), combined[5..]);
        Assert.True(File.Exists(scratch["set/runs/south/report.html"]));
    }

    [Fact]
    public void Odd_names_stay_text()
    {
        Fit("set", Table("../up", "it's \"$HOME\"", "=1+1", "NUL", "a", "A"), "--no-report").AssertGood();

        string[] starts = ["../up,runs/___up,", "\"it's \"\"$HOME\"\"\",runs/it_s___HOME_,", "'=1+1,runs/_1_1,",
            "NUL,runs/4.NUL,", "a,runs/5.a,", "A,runs/6.A,"];
        Assert.All(starts.Zip(Lines("set/groups.csv")[1..]), pair => Assert.StartsWith(pair.First, pair.Second));
        Assert.Equal(6, Directory.GetDirectories(scratch["set/runs"]).Length);
        Assert.Equal([scratch["set"]], Directory.GetDirectories(scratch[""]));
    }

    [Fact]
    public void A_bad_group_is_reported_and_does_not_stop_the_rest()
    {
        Outcome outcome = Fit("set", Table("bad", "fine").Replace("\"bad\",3,3", "bad,3,few"), "--no-report");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches("Group 'bad' failed. .*data.csv:6: column 'y' holds 'few'", outcome.Error);
        Assert.StartsWith("bad,runs/bad,failed,", Lines("set/groups.csv")[1]);
        Assert.Equal(4, Lines("set/summary.csv").Count(row => row.StartsWith("fine,", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_group_that_fails_while_sampling_is_tried_again_on_resume()
    {
        Fit("set", Table("a", "b"), "--prepare").AssertGood();
        string damaged = scratch.Write("set/runs/a/chain-2.csv", "damaged\n");

        Assert.Equal(1, Outcome.Of("resume", scratch["set"], "--no-report").ExitCode);
        Assert.Equal([true, false], RunSet.Open(scratch["set"]).GetResults().Select(group => group.Error is not null));
        File.Delete(damaged);
        Outcome.OfGood("resume", scratch["set"], "--no-report");
        Assert.Equal(9, Lines("set/summary.csv").Length);
    }

    [Fact]
    public void Parts_extension_and_threads_do_not_change_the_draws()
    {
        string table = Table("a", "b", "c");
        Fit("whole", table, "--threads", "3", "--no-report").AssertGood();
        Outcome.OfGood("resume", scratch["whole"], "--draws", "60", "--no-report");

        Fit("parts", table, "--prepare").AssertGood();
        Assert.Equal(1, Outcome.Of(["resume", scratch["parts"]], new CancellationToken(canceled: true)).ExitCode);
        Outcome.OfGood("resume", scratch["parts"], "--part", "1/2", "--draws", "60", "--threads", "1", "--no-report");
        Assert.Equal(1, Outcome.Of("report", scratch["parts"]).ExitCode);
        Assert.StartsWith("b,runs/b,unfinished,", Lines("parts/groups.csv")[2]);
        Outcome.OfGood("resume", scratch["parts"], "--part", "2/2", "--no-report");
        Outcome.OfGood("report", scratch["parts"]);

        Assert.Equal(60, Run.Open(scratch["whole/runs/c"]).Summarise().DrawsPerChain);
        Assert.Equal(Lines("whole/summary.csv"), Lines("parts/summary.csv"));
    }

    [Fact]
    public void A_folder_gives_a_run_for_each_data_file()
    {
        scratch.Write("sites/east.csv", "y\n1\n2\n3\n4\n");
        scratch.Write("sites/west side.json", """{"y": [4, 3, 2, 1]}""");
        scratch.Write("sites/empty.csv", "");
        Array.ForEach(
            ["notes.md", "README.txt", "00_read-me.TXT", "LICENSE.txt"], name => scratch.Write($"sites/{name}", "Text."));

        Outcome outcome = Outcome.Of("fit", FourSteps, scratch["sites"], "--out", scratch["set"], "--draws", "20", "--no-report");
        Assert.Equal(1, outcome.ExitCode);
        Assert.Equal(
            [("east", true), ("empty", false), ("west side", true)],
            RunSet.Open(scratch["set"]).GetResults().Select(group => (group.Name, group.Trust is not null)));
    }

    [Fact]
    public void Runs_are_replaced_only_when_asked_and_only_by_ones_that_compile()
    {
        Fit("set", Table("a", "b"), "--no-report").AssertGood();
        string notes = scratch.Write("set/runs/a/notes.txt", "mine");

        Fit("set", Table("a")).AssertRefused("already holds runs");
        Fit("set", "site,z\na,1\n", "--overwrite").AssertRefused("No group can be fitted");
        Outcome.Of(["fit", .. Outcome.Example("four-steps"), "--out", scratch["set"], "--overwrite"]).AssertRefused("many runs");
        Outcome.Of("summary", scratch["set"], "--json").AssertRefused("Name one of them");
        Assert.Equal(9, Lines("set/summary.csv").Length);

        Fit("set", Table("c", "a"), "--overwrite", "--no-report").AssertGood();
        Assert.Equal(["a", "c"], Directory.GetDirectories(scratch["set/runs"]).Select(Path.GetFileName).Order());
        Assert.Equal("mine", File.ReadAllText(notes));
    }

    [Fact]
    public void Check_compiles_every_group()
    {
        string[] Check(string table) => ["check", FourSteps, scratch.Write("data.csv", table), "--by", "site"];
        Assert.Matches(@"(?s)2 of 2 groups. This is group 'a'.*y \(4\)", Outcome.OfGood(Check(Table("a", "b"))).Out);

        Outcome partly = Outcome.Of(Check(Table("a") + "short,1,1\n"));
        Assert.Equal(1, partly.ExitCode);
        Assert.Contains("In group 'short'", partly.Error);
        Outcome.Of(Check("site,z\na,1\nb,2\n")).AssertRefused("In group 'a' and 1 more");
    }

    [Fact]
    public void The_advice_names_a_number_of_draws_that_resume_takes()
    {
        string draws = Fit("set", Table("a", "b"), "--no-report").AssertGood().Error.Trim().Split("--draws ")[^1];
        Outcome.OfGood("resume", scratch["set"], "--draws", draws, "--no-report");
        Assert.InRange(Run.Open(scratch["set/runs/b"]).Summarise().DrawsPerChain, 80, 800);
    }

    [Fact]
    public void Export_and_loglik_do_to_each_run_what_they_do_to_one()
    {
        Fit("set", Table("a", "b") + "short,1,1\n", "--no-report");
        Assert.Equal(1, Outcome.Of("export", scratch["set"], "--out", scratch["all"]).ExitCode);
        Assert.Contains("In group 'short'", Outcome.Of("loglik", scratch["set"]).Error);
        Outcome.Of("export", scratch["set"], "--out", scratch["set"]).AssertRefused("other than theirs");
        string[] pointwise = Lines("set/runs/b/loglik.csv");

        Array.ForEach(["export", "loglik"], command => Outcome.OfGood(command, scratch["set/runs/b"]));
        Assert.Equal(Lines("set/runs/b/draws.csv"), Lines("all/b.csv"));
        Assert.Equal(Lines("set/runs/b/loglik.csv"), pointwise);
    }

    [Fact]
    public void Each_groups_forecast_has_its_own_covariates_and_noise()
    {
        string model = scratch.Write(
            "m.bug", "model { m ~ dnorm(0, 1.0E6)\n for (t in 1:length(y)) { y[t] ~ dnorm(m + rain[t], 1) } }");
        string data = scratch.Write("data.csv", "site,y,rain\na,1,1\na,2,2\nb,1,1\nb,2,2\n");
        Outcome.OfGood("fit", model, data, "--by", "site", "--out", scratch["set"], "--seed", "1", "--no-report");
        string future = scratch.Write("future.csv", "site,rain\nb,200\na,100\n");
        Outcome.Of("forecast", scratch["set"], "--steps", "1").AssertRefused("rain");
        Outcome.OfGood("forecast", scratch["set"], future, "--by", "site", "--steps", "1", "--seed", "2", "--no-report");

        string[] combined = Lines("set/forecast.csv"), own = Lines("set/runs/b/forecast.csv");
        Assert.Equal([$"group,{own[0]}", $"b,{own[1]}"], [combined[0], combined[2]]);
        double[] Draws(string site) => [.. Lines($"set/runs/{site}/forecast-draws.csv")[1..]
            .Select(row => double.Parse(row.Split(',')[^1], System.Globalization.CultureInfo.InvariantCulture))];
        double[] differences = [.. Draws("b").Zip(Draws("a"), (b, a) => b - a)];
        Assert.Equal(100, differences.Average(), 5 * Math.Sqrt(2.0 / differences.Length));
        Assert.Equal(2, differences.Average(gap => Math.Pow(gap - 100, 2)), 5 * Math.Sqrt(8.0 / differences.Length));
    }

    [Fact]
    public void The_manuals_example_runs()
    {
        string[] blocks = File.ReadAllText(Repository.PathOf("docs", "many-fits.md")).ReplaceLineEndings("\n").Split("```");
        string Text(string language) =>
            Array.Find(blocks, block => block.StartsWith(language + "\n", StringComparison.Ordinal))![(language.Length + 1)..];
        scratch.Write("trend.bug", Text("bugs"));
        scratch.Write("counts.csv", Text("csv"));
        foreach (string command in Text("sh").Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            var start = Outcome.ToolProcess(command.Split(' ')[1..]);
            start.WorkingDirectory = scratch[""];
            Outcome.Of(start).AssertGood();
        }

        Assert.Contains(Lines("birds/forecast.csv"), row => row.StartsWith("wren,", StringComparison.Ordinal));
    }

    private string[] Lines(string name) => File.ReadAllLines(scratch[name]);

    private Outcome Fit(string name, string table, params string[] options) => Outcome.Of(
    [
        "fit", FourSteps, scratch.Write("data.csv", table), "--by", "site", "--out", scratch[name], "--seed", "1",
        "--chains", "2", "--warmup", "30", "--draws", "40", .. options,
    ]);
}
