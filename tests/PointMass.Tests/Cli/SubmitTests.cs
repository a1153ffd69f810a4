using PointMass.Cli;
using PointMass.Cli.Slurm;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Cli;

/// <summary>All of <c>submit</c> that needs no Slurm.</summary>
public sealed class SubmitTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_task_resumes_its_chain_with_the_resources_asked_for()
    {
        var request = new JobRequest
        {
            Partition = "short",
            Time = "1:00:00",
            Memory = "2G",
            Account = "bird lab",
            Cpus = 2,
            Extra = ["--qos=long"],
        };

        Assert.Equal(
            """
            #!/bin/sh
            #SBATCH --requeue
            #SBATCH --job-name=pointmass
            #SBATCH --array=1-4
            #SBATCH --output="/a/it's \"$x\"/slurm/task-%A-%a.log"
            #SBATCH --open-mode=append
            #SBATCH --cpus-per-task=2
            #SBATCH --partition=short
            #SBATCH --time=1:00:00
            #SBATCH --mem=2G
            #SBATCH --account="bird lab"
            #SBATCH --qos=long

            exec /bin/pm resume '/a/it'\''s "$x"' --threads "${SLURM_CPUS_PER_TASK:-1}" --chain "$SLURM_ARRAY_TASK_ID"

            """.ReplaceLineEndings("\n"),
            JobScripts.ForChains(["/bin/pm"], "/a/it's \"$x\"", 4, request, report: true).Sample);
    }

    [Fact]
    public void A_line_break_cannot_get_into_a_script()
    {
        Assert.Throws<UsageException>(() => JobScripts.ForChains(["pm"], "/a\nb", 4, new JobRequest(), report: true));
        Assert.Throws<UsageException>(() => JobScripts.ForGroups(["pm"], "/a", 4, new JobRequest { Extra = ["-x\nb"] }, true));
    }

    [Fact]
    public void Printing_prepares_the_groups_and_shares_them_among_the_tasks()
    {
        string data = scratch.Write("data.csv", ManyFitsTests.Table("$(one)", "two", "three"));
        Outcome printed = Outcome.OfGood(
            "submit", Outcome.Example("four-steps")[0], data, "--by", "site", "--out", scratch["set"], "--tasks", "2", "--print",
            "--sbatch=--qos=long");

        Assert.Equal($"{Script("set", "sample")}\n{Script("set", "gather")}", printed.Out);
        Assert.Matches("(?s)--array=1-2\n.*--qos=long\n.*--part \"\\$SLURM_ARRAY_TASK_ID/2\"\n.* report ", printed.Out);
        Assert.DoesNotContain("(one)", printed.Out);
        Assert.Contains("--dependency=afterany:$job", printed.Error);
    }

    [Fact]
    public void A_run_is_submitted_again_with_more_draws_but_no_other_change()
    {
        Outcome.OfGood(["submit", .. Outcome.Example("four-steps"), "--out", scratch["run"], "--chains", "3", "--print"]);
        Outcome.Of("submit", scratch["run"], "--seed", "2", "--print").AssertRefused("Leave out --seed");
        Outcome.Of("submit", scratch["run"], "--cpus", "0", "--print").AssertRefused("--cpus must be at least 1");
        Outcome.OfGood("submit", scratch["run"], "--draws", "2000", "--time", "5", "--print");

        Assert.Equal(2000, Run.Open(scratch["run"]).Draws);
        Assert.Matches("(?s)--array=1-3\n.*--time=5\n", Script("run", "sample"));
    }

    [Fact]
    public void A_missing_sbatch_is_explained() =>
        Assert.Contains("no sbatch on the PATH", Assert.Throws<IOException>(() => Sbatch.Find(scratch[""])).Message);

    private string Script(string run, string name) => File.ReadAllText(scratch[$"{run}/slurm/{name}.sh"]);
}
