using System.Runtime.Versioning;
using PointMass.Tests.Cli;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Outside;

[Trait("Needs", "Slurm")]
[SupportedOSPlatform("linux")]
public sealed class SlurmTests(PrivateSlurm slurm) : IClassFixture<PrivateSlurm>, IDisposable
{
    private const string OddFolder = "it's a \"run\" $HOME `touch x` #1 100%j;";

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_submitted_run_has_the_draws_of_a_local_one_though_a_task_is_requeued()
    {
        string[] fit = [.. Outcome.Example("four-steps"), "--seed", "1", "--chains", "2", "--draws", "5000", "--thin", "200"];
        string run = scratch[OddFolder];
        string job = slurm.Submit([.. fit, "--out", run, "--partition", "main", "--time", "10", "--memory", "500M"])
            .AssertGood().Out.Split(' ')[2];

        var draws = new FileInfo(Path.Combine(run, "chain-1.csv"));
        slurm.WaitUntil(() =>
        {
            draws.Refresh();
            return draws is { Exists: true, Length: > 5000 };
        });
        slurm.Run("scontrol", "requeue", $"{job}_1").AssertGood();
        slurm.WaitForAllJobs();

        Outcome.OfGood(["fit", .. fit, "--out", scratch["local"], "--no-report"]);
        Assert.Matches(
            "(?s)Stopped.*Chain 1 has its 5,000 draws", File.ReadAllText(Path.Combine(run, $"slurm/task-{job}-1.log")));
        Assert.Equal(ScratchFolder.DrawsOf(scratch["local"]), ScratchFolder.DrawsOf(run));
        Assert.Equal(File.ReadAllText(scratch["local/summary.csv"]), File.ReadAllText(Path.Combine(run, "summary.csv")));
        Assert.True(File.Exists(Path.Combine(run, "report.html")));
    }

    [Fact]
    public void Submitted_groups_give_the_tables_of_a_local_fit_though_one_fails()
    {
        string table = ManyFitsTests.Table("../up", "$(touch x)", "it's \"b\"") + "short,1,1\n";
        string set = scratch[OddFolder + "\\n"];
        string[] fit = [Outcome.Example("four-steps")[0], scratch.Write("data.csv", table), "--by", "site", "--seed", "1"];
        string[] options = ["--out", set, "--tasks", "2", "--sbatch=--array=%1", "--sbatch=--export=NONE"];
        Assert.Contains("Group 'short' failed", slurm.Submit([.. fit, .. options]).AssertGood().Error);
        string queued = slurm.Run("squeue", "--noheader", "--name=pointmass-gather", "--format=%K").AssertGood().Out;
        Assert.Equal("N/A", queued.Trim());
        slurm.WaitForAllJobs();

        Assert.Equal(1, Outcome.Of(["fit", .. fit, "--out", scratch["local"], "--no-report"]).ExitCode);
        Assert.Equal(File.ReadAllText(scratch["local/summary.csv"]), File.ReadAllText(Path.Combine(set, "summary.csv")));
        Assert.Equal(File.ReadAllText(scratch["local/groups.csv"]), File.ReadAllText(Path.Combine(set, "groups.csv")));
        Assert.Equal(3, Directory.GetFiles(Path.Combine(set, "runs"), "report.html", SearchOption.AllDirectories).Length);
        Assert.Empty(Directory.GetFiles(scratch[""], "x", SearchOption.AllDirectories));
    }

    [Fact]
    public void A_refusal_is_passed_on_with_the_way_to_try_again()
    {
        Outcome refused = slurm.Submit([.. Outcome.Example("four-steps"), "--out", scratch["run"], "--partition", "none"]);

        Assert.Equal((1, ""), (refused.ExitCode, refused.Out));
        Assert.Matches("(?s)sbatch did not accept the job.*invalid partition.*pointmass submit ", refused.Error);
    }
}
