using System.Diagnostics;
using PointMass.Cli;
using PointMass.Cli.Slurm;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Cli;

/// <summary>All of <c>submit</c> that needs no Slurm.</summary>
public sealed class SubmitTests : IDisposable
{
    private static readonly Launcher Tool = new(["/bin/pm"]);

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
            #SBATCH --output="/it's \"$x\"/slurm/task-%A-%a.log"
            #SBATCH --open-mode=append
            #SBATCH --cpus-per-task=2
            #SBATCH --partition=short
            #SBATCH --time=1:00:00
            #SBATCH --mem=2G
            #SBATCH --account="bird lab"
            #SBATCH --qos=long

            set -- /bin/pm
            [ -e /bin/pm ] || set -- pointmass
            exec "$@" resume '/it'\''s "$x"' --threads "${SLURM_CPUS_PER_TASK:-1}" --progress lines --chain "$SLURM_ARRAY_TASK_ID"

            """.ReplaceLineEndings("\n"),
            JobScripts.ForChains(Tool, "/it's \"$x\"", 4, request, report: true).Sample);
    }

    [Fact]
    public void A_line_break_cannot_get_into_a_script()
    {
        Assert.Throws<UsageException>(() => JobScripts.ForChains(Tool, "/a\nb", 4, new JobRequest(), report: true));
        Assert.Throws<UsageException>(() => JobScripts.ForGroups(Tool, "/a", 4, new JobRequest { Extra = ["-x\nb"] }, true));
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
        Assert.Contains("--dependency=afterany:${job%%;*}", printed.Error);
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

    [Theory]
    [InlineData("--array=1-4%2", "--array=1-4%2", null)]
    [InlineData("--array=%2", "--array=1-4%2", null)]
    [InlineData("-a 1-4%2", "-a 1-4%2", null)]
    [InlineData("--qos=long --array %3", "--qos=long --array=1-4%3", "--qos=long")]
    [InlineData("--account=a-a", "--account=a-a", "--account=a-a")]
    public void A_users_array_is_for_the_sampling_job_alone(string option, string sample, string? gather)
    {
        JobScripts scripts = JobScripts.ForChains(Tool, "/a", 4, new JobRequest { Extra = [option] }, report: true);
        Assert.Contains($"#SBATCH {sample}\n\n", scripts.Sample);
        Assert.Contains($"#SBATCH {gather ?? "--cpus-per-task=1"}\n\n", scripts.Gather);
    }

    [Theory]
    [InlineData("123", "--dependency=afterok:123")]
    [InlineData("123;east", "--clusters=east --dependency=afterok:123")]
    public void The_gathering_job_goes_to_the_cluster_that_took_the_array(string answer, string options)
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        Stub("bin/sbatch", $"echo \"$@\" >'{scratch["last"]}'; echo '{answer}'");
        Outcome printed = Outcome.OfGood(["submit", .. Outcome.Example("four-steps"), "--out", scratch["run"], "--print"]);
        var recipe = new ProcessStartInfo("/bin/sh", ["-c", printed.Error.Split('\n', 2)[1]]);
        foreach (ProcessStartInfo start in (ProcessStartInfo[])[recipe, Outcome.ToolProcess("submit", scratch["run"])])
        {
            File.Delete(scratch["last"]);
            start.Environment["PATH"] = $"{scratch["bin"]}:{start.Environment["PATH"]}";
            Outcome.Of(start).AssertGood();
            Assert.EndsWith($"{options} {scratch["run/slurm/gather.sh"]}\n", File.ReadAllText(scratch["last"]));
        }
    }

    [Fact]
    public void What_is_asked_for_is_on_the_command_line_where_it_overrules_the_sites_variables()
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        Stub("bin/sbatch", $"printf '<%s>' \"$@\" >>'{scratch["calls"]}'; echo >>'{scratch["calls"]}'; echo 7");
        string[] options = ["--account", "the \"bird\" lab's", "--time", "5", "--sbatch=--qos long --comment='a b' # why"];
        Outcome printed =
            Outcome.OfGood(["submit", .. Outcome.Example("four-steps"), "--out", scratch["run"], "--print", .. options]);
        var recipe = new ProcessStartInfo("/bin/sh", ["-c", printed.Error.Split('\n', 2)[1]]);
        ProcessStartInfo[] ways = [recipe, Outcome.ToolProcess(["submit", scratch["run"], .. options])];
        foreach (ProcessStartInfo start in ways)
        {
            start.Environment["PATH"] = $"{scratch["bin"]}:{start.Environment["PATH"]}";
            Outcome.Of(start).AssertGood();
        }

        string[] calls = File.ReadAllLines(scratch["calls"]);
        Assert.Equal(4, calls.Length);
        Assert.All(calls, call => Assert.Matches(
            "<--time=5><--account=the \"bird\" lab's><--qos><long><--comment=a b><(--dependency|/)", call));
    }

    [Fact]
    public void A_queued_script_needs_no_environment_and_outlives_its_version_of_the_tool()
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        string old = Stub("tools/.store/pointmass/1.0/tool", "echo old $DOTNET_ROOT $1");
        Stub("tools/pointmass", "echo new $DOTNET_ROOT $1");
        var tool = new Launcher([old]) { Successor = Launcher.SuccessorOf(old, searchPath: null), DotnetRoot = "/net" };
        var script = new ProcessStartInfo("/bin/sh", ["-c", JobScripts.ForChains(tool, "/a", 4, new(), report: true).Gather]);
        script.Environment.Clear();

        Assert.Equal("old /net resume\n", Outcome.Of(script).Out);
        File.Delete(old);
        Assert.Equal("new /net resume\n", Outcome.Of(script).Out);
        Assert.True(Directory.Exists(Path.Combine(Launcher.OfThisProgram().DotnetRoot!, "host", "fxr")));
    }

    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    private string Stub(string name, string commands)
    {
        string path = scratch.Write(name, $"#!/bin/sh\n{commands}\n");
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        return path;
    }

    private string Script(string run, string name) => File.ReadAllText(scratch[$"{run}/slurm/{name}.sh"]);
}
