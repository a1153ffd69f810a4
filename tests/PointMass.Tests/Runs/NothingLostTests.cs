using System.Diagnostics;
using PointMass.Runs;
using PointMass.Tests.Cli;

namespace PointMass.Tests.Runs;

/// <summary>Slips, refusals and failures, after each of which the draws and the user's own files must still be there.</summary>
public sealed class NothingLostTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    private string Folder => scratch["run"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Overwriting_keeps_files_whose_names_are_only_like_the_runs()
    {
        Outcome.OfGood(Fit());
        Outcome.OfGood("export", Folder, "--format", "coda");
        string[] mine = Array.ConvertAll<string, string>(
            ["chain-1-backup.csv", "chain-3.csv", "notes.partial", "chain-1.csv.old.partial", "coda/CODAnotes.txt",
                "checkpoints/chain-1.bin.bak", "data/more.csv"],
            name => scratch.Write($"run/{name}", "mine"));
        string leftover = scratch.Write("run/summary.csv.123.partial", "");

        Outcome.Of(Fit("--overwrite", "--chains", "3")).AssertRefused("chain-3.csv is not the old run's");
        Assert.True(Run.Open(Folder).Summarise().IsComplete);
        Outcome.OfGood(Fit("--overwrite"));
        Assert.All(mine, path => Assert.Equal("mine", File.ReadAllText(path)));
        Assert.Equal((false, false), (File.Exists(leftover), File.Exists(scratch["run/coda/CODAchain1.txt"])));
    }

    [Fact]
    public void A_total_that_was_set_too_high_can_be_lowered_to_the_longest_chain()
    {
        Outcome.OfGood(Fit());
        using (Process resume = Process.Start(Outcome.ToolProcess("resume", Folder, "--draws", "5e7", "--threads", "1"))!)
        {
            SpinWait.SpinUntil(() => resume.HasExited || new FileInfo(scratch["run/chain-1.csv"]).Length > 100_000);
            resume.Kill();
            resume.WaitForExit();
        }

        int most = new RunFolder(Folder).MostRows(Run.Open(Folder).Settings);
        Outcome.Of("resume", Folder, "--draws", "30").AssertRefused($"Name a total of {most} or more");
        Outcome.OfGood("resume", Folder, "--draws", $"{most}", "--no-report");

        Outcome.OfGood(Fit("--draws", $"{most}", "--out", scratch["whole"]));
        Assert.Equal(ScratchFolder.DrawsOf(scratch["whole"]), ScratchFolder.DrawsOf(Folder));
    }

    [Fact]
    public void Lowering_the_total_to_what_a_chain_has_brings_its_file_up_to_date()
    {
        Outcome.OfGood(Fit());
        string[] finished = ScratchFolder.DrawsOf(Folder);
        string text = File.ReadAllText(scratch["run/chain-1.csv"]);
        Run.Open(Folder).Extend(1000);
        File.WriteAllText(scratch["run/chain-1.csv"], text.Replace("samples = 20", "samples = 1000", StringComparison.Ordinal));

        Outcome.OfGood("resume", Folder, "--draws", "20", "--no-report");
        Assert.Equal(finished, ScratchFolder.DrawsOf(Folder));
    }

    [Fact]
    public void A_refused_resume_leaves_the_manifest_alone()
    {
        Outcome.OfGood(Fit());
        string manifest = File.ReadAllText(scratch["run/run.json"]);
        string[] resume = ["resume", Folder, "--draws", "50"];

        Outcome.Of([.. resume, "--chain", "7"]).AssertRefused("no chain 7");
        Outcome.Of([.. resume, "--threads", "0"]).AssertRefused("at least 1");
        Outcome.Of([.. resume, "--progress", "dots"]).AssertRefused("--progress");
        using (new ChainLock(new RunFolder(Folder), 2))
        {
            Outcome.Of(resume).AssertRefused("another process");
        }

        File.AppendAllText(scratch["run/model.bug"], "# edited");
        Outcome.Of(resume).AssertRefused("have changed");
        Outcome.Of("submit", Folder, "--draws", "50", "--print").AssertRefused("have changed");
        File.WriteAllText(scratch["run/chain-2.csv"], "");
        Outcome.Of(resume).AssertRefused("cut short");
        Assert.Equal(manifest, File.ReadAllText(scratch["run/run.json"]));
    }

    [Fact]
    public void A_folder_that_could_not_be_filled_can_be_used_again()
    {
        Outcome.OfGood(Fit());
        string notes = scratch.Write("run/notes.txt", "mine");

        // The copy of the starting values cannot be written, as on a full disk, because a file has its folder's name.
        string obstacle = scratch.Write("run/init", "");
        string[] again = Fit("--overwrite", "--init", scratch.Write("init.R", "x <- c(1, 2, 3, 4)"));
        Outcome failed = Outcome.Of(again);
        Assert.Equal(1, failed.ExitCode);
        Assert.Contains("Cannot make the run", failed.Error);

        File.Delete(obstacle);
        Outcome.Of("resume", Folder).AssertRefused("Fit again with --overwrite");
        Outcome.OfGood(again);
        Assert.True(File.Exists(notes));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_kill_while_a_run_or_a_group_is_made_leaves_what_can_be_overwritten(bool isMany)
    {
        string[] fit = isMany ? Fit("--by", "site") : Fit();
        fit[2] = isMany ? scratch.Write("sites.csv", ManyFitsTests.Table("a", "b", "c")) : fit[2];
        Outcome.OfGood([.. fit, "--prepare"]);
        string cut = isMany ? "run/runs/b" : "run";
        File.Move(scratch[$"{cut}/run.json"], scratch[$"{cut}/run.pending"]);
        string[] copies = Directory.GetFiles(scratch[$"{cut}/data"]);
        File.Move(copies[0], $"{copies[0]}.77.partial");

        Assert.Contains("--overwrite", Outcome.Of("resume", Folder, "--no-report").Error);
        Outcome.OfGood([.. fit, "--overwrite"]);
        Assert.Equal(copies.Order(), Directory.GetFiles(scratch[$"{cut}/data"]).Order());
    }

    [Fact]
    public void A_chain_has_one_writer_where_the_systems_locks_do_nothing()
    {
        Outcome.OfGood(Fit("--prepare"));
        ProcessStartInfo resume = Outcome.ToolProcess("resume", Folder, "--no-report");
        resume.Environment["DOTNET_SYSTEM_IO_DISABLEFILELOCKING"] = "1";
        using (new ChainLock(new RunFolder(Folder), 2))
        {
            Outcome.Of(resume).AssertRefused("Chain 2");
        }

        Outcome.Of(resume).AssertGood();
    }

    [Fact]
    public void A_lapsed_claim_is_taken_over_and_its_holder_writes_no_more()
    {
        Outcome.OfGood(Fit("--prepare"));
        string lapsed = scratch.Write("run/checkpoints/chain-1.elsewhere.12.34.claim", "");
        File.SetLastWriteTimeUtc(lapsed, DateTime.UtcNow.AddMinutes(-1));
        Run run = Run.Open(Folder);
        using var store = new FileChainStore(run.Files, run.Settings, 1);
        Assert.False(File.Exists(lapsed));

        double[] row = new double[run.Settings.Columns.Count];
        store.Start(run.Settings, row);
        File.Delete(Assert.Single(Directory.GetFiles(run.Files.Checkpoints, "*.claim")));
        var stop = Assert.Throws<InputException>(() => Array.ForEach(new int[100_000], _ => store.Append(row)));
        Assert.Contains("taken over", stop.Message);
        Assert.Empty(ScratchFolder.RowsOf(run.Files.Draws(1)));
    }

    [Fact]
    public void A_summary_that_cannot_be_replaced_does_not_fail_the_fit()
    {
        // No system moves a file over a folder, just as Windows moves none over a file that is open.
        Outcome.OfGood(Fit("--prepare"));
        Directory.CreateDirectory(scratch["run/summary.csv"]);

        Assert.Contains("summary.csv cannot be replaced", Outcome.OfGood("resume", Folder, "--no-report").Error);
        Directory.Delete(scratch["run/summary.csv"]);
        Outcome.OfGood("resume", Folder, "--no-report");
        Assert.True(File.Exists(scratch["run/summary.csv"]));
    }

    /// <summary>A small fit. The options given take the place of the usual ones.</summary>
    private string[] Fit(params string[] options)
    {
        string[][] usual = [["--out", Folder], ["--seed", "1"], ["--chains", "2"], ["--warmup", "30"], ["--draws", "20"]];
        return
        [
            "fit", .. Outcome.Example("four-steps"), "--no-report", .. options,
            .. usual.Where(option => !options.Contains(option[0])).SelectMany(option => option),
        ];
    }
}
