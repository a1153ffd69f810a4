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
        Assert.Equal($"group,{alone[0]}", combined[0]);
        Assert.Equal(alone[1..].Select(row => $"south,{row}"), combined[5..]);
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
        scratch.Write("sites/notes.md", "Not data.");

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
        Outcome.Of("export", scratch["set"]).AssertRefused("Name one of them");
        Assert.Equal(9, Lines("set/summary.csv").Length);

        Fit("set", Table("c", "a"), "--overwrite", "--no-report").AssertGood();
        Assert.Equal(["a", "c"], Directory.GetDirectories(scratch["set/runs"]).Select(Path.GetFileName).Order());
        Assert.Equal("mine", File.ReadAllText(notes));
    }

    private string[] Lines(string name) => File.ReadAllLines(scratch[name]);

    private Outcome Fit(string name, string table, params string[] options) => Outcome.Of(
    [
        "fit", FourSteps, scratch.Write("data.csv", table), "--by", "site", "--out", scratch[name], "--seed", "1",
        "--chains", "2", "--warmup", "30", "--draws", "40", .. options,
    ]);
}
