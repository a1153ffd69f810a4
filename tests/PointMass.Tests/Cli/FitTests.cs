using System.Text.Json;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Cli;

public sealed class FitTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_fit_fills_its_folder_and_summary_repeats_its_numbers()
    {
        Outcome fit = Outcome.OfGood(["fit", .. Outcome.Example("nile"), "--out", scratch["run"], "--seed", "1", "--no-report"]);

        Assert.Contains("and 96 more of x", fit.Out, StringComparison.Ordinal);
        Assert.StartsWith(Outcome.OfGood("summary", scratch["run"]).Out, fit.Out, StringComparison.Ordinal);
        Assert.StartsWith("variable,mean,sd,", File.ReadAllText(scratch["run/summary.csv"]), StringComparison.Ordinal);
        using var manifest = JsonDocument.Parse(File.ReadAllText(scratch["run/run.json"]));
        Assert.InRange(
            manifest.RootElement.GetProperty("chains")[3].GetProperty("moves")[0].GetProperty("acceptance").GetDouble(), 0, 1);
        using var summary = JsonDocument.Parse(Outcome.OfGood("summary", scratch["run"], "--json").Out);
        Assert.Equal(
            File.ReadAllLines(scratch["run/summary.csv"]).Length - 1,
            summary.RootElement.GetProperty("variables").GetArrayLength());
    }

    [Fact]
    public void The_grid_proposal_and_its_cells_reach_particle_Gibbs()
    {
        string[] common = ["--draws", "50", "--sampler", "pgas", "--particles", "4"];
        string[] transition = ScratchFolder.DrawsOf(Fit("transition", common));
        string[] coarse = ScratchFolder.DrawsOf(Fit("coarse", [.. common, "--proposal", "grid", "--cells", "6"]));

        Assert.NotEqual(transition, coarse);
        Assert.NotEqual(coarse, ScratchFolder.DrawsOf(Fit("fine", [.. common, "--proposal", "grid"])));
    }

    [Fact]
    public void Threads_separate_chains_and_extension_all_give_the_same_draws()
    {
        string[] expected = ScratchFolder.DrawsOf(Fit("one", "--draws", "1000", "--threads", "1"));
        Assert.Equal(expected, ScratchFolder.DrawsOf(Fit("two", "--draws", "1000", "--threads", "2")));
        Assert.Equal(expected, ScratchFolder.DrawsOf(Fit("five", "--draws", "1000", "--threads", "5")));

        Fit("apart", "--draws", "300", "--prepare");
        Outcome.Of("summary", scratch["apart"]).AssertRefused("no draws yet");
        Outcome.OfGood("resume", scratch["apart"], "--chain", "2");
        Assert.Contains("unfinished", Outcome.OfGood("summary", scratch["apart"]).Out, StringComparison.Ordinal);
        Outcome.Of("resume", scratch["apart"], "--chain", "3").AssertRefused("no chain 3");
        Outcome.Of("resume", scratch["apart"], "--draws", "200").AssertRefused("cannot be cut");
        Outcome.OfGood("resume", scratch["apart"], "--draws", "1e3", "--no-report");

        Assert.Equal(expected, ScratchFolder.DrawsOf(scratch["apart"]));
        Assert.Equal(File.ReadAllText(scratch["one/summary.csv"]), File.ReadAllText(scratch["apart/summary.csv"]));
    }

    [Fact]
    public void Only_a_run_is_overwritten_only_when_asked_and_only_its_own_files()
    {
        Fit("run", "--draws", "20");
        string notes = scratch.Write("run/notes.txt", "mine"), other = scratch.Write("other/chain-1.csv", "mine");
        string[] again =
        [
            "fit", scratch["run/model.bug"], scratch["run/data/data.csv"], "--chains", "1", "--draws", "20", "--no-report",
            "--out",
        ];

        Outcome.Of([.. again, scratch["run"]]).AssertRefused("--overwrite");
        Outcome.Of([.. again, scratch["other"], "--overwrite"]).AssertRefused("is not a run");
        Outcome.Of([.. again, scratch["run"], "--overwrite", "--set", "?"]).AssertRefused("--set");
        Assert.True(File.Exists(scratch["run/chain-2.csv"]));
        Outcome.OfGood([.. again, scratch["run"], "--overwrite"]);

        Assert.Equal((false, true, true), (File.Exists(scratch["run/chain-2.csv"]), File.Exists(notes), File.Exists(other)));
    }

    [Fact]
    public void A_run_whose_model_was_edited_is_not_extended()
    {
        File.AppendAllText(Path.Combine(Fit("run", "--draws", "20"), "model.bug"), "# edited");
        Outcome.Of("resume", scratch["run"], "--draws", "40").AssertRefused("have changed");
    }

    [Fact]
    public void A_quiet_fit_prints_only_its_warning()
    {
        Outcome fit = Outcome.OfGood([.. Arguments("run"), "--draws", "25", "--quiet"]);
        Assert.Empty(fit.Out);
        Assert.Matches("(?s)^Warning: .*pointmass resume .* --draws", fit.Error);
    }

    [Fact]
    public void An_interrupted_fit_says_how_to_go_on()
    {
        Outcome fit = Outcome.Of(Arguments("run"), new CancellationToken(canceled: true));
        Assert.Equal(1, fit.ExitCode);
        Assert.Contains("pointmass resume", fit.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_target_extends_the_run_and_its_files_say_so()
    {
        Run run = Run.Open(Fit("run", "--draws", "100", "--until-ess", "1500"));

        Assert.All(run.Summarise().Summaries, node => Assert.InRange(node.BulkEss, 1500, double.MaxValue));
        Assert.Equal(ScratchFolder.DrawsOf(Fit("straight", "--draws", $"{run.Draws}")), ScratchFolder.DrawsOf(run.Folder));
    }

    [Fact]
    public void Exports_hold_the_draws_of_the_chains()
    {
        string[] rows = [.. ScratchFolder.DrawsOf(Fit("run", "--draws", "3", "--thin", "2", "--warmup", "100"))
            .Where(line => line[0] != '#')];
        Outcome.OfGood("export", scratch["run"], "--format", "table");
        Outcome.OfGood("export", scratch["run"], "--format", "coda");

        string[] table = File.ReadAllLines(scratch["run/draws.csv"]);
        Assert.Equal((".chain,.iteration,.draw,lp__,x[1],x[2],x[3],x[4]", $"2,3,6,{rows[^1]}"), (table[0], table[^1]));
        Assert.Equal("x[4] 10 12", File.ReadAllLines(scratch["run/coda/CODAindex.txt"])[^1]);
        Assert.Equal($"106 {rows[^1].Split(',')[^1]}", File.ReadAllLines(scratch["run/coda/CODAchain2.txt"])[^1]);
        Outcome.Of("export", scratch["run"], "--out", scratch["run/chain-1.csv"]).AssertRefused("run's own files");
    }

    [Fact]
    public void Check_shows_series_lags_and_parameters() =>
        Assert.Matches(
            @"(?s)Observed: y \(100\).*Series:\s+x +100 real +lag 1.*Parameters and other unknowns:.*sd_obs",
            Outcome.OfGood(["check", .. Outcome.Example("nile")]).Out);

    [Fact]
    public void Check_the_manifest_and_the_report_say_why_each_family_of_moves_is_used_or_left_out()
    {
        const string Used = "it leads, since it is cheap", LeftOut = "the normal approximation leads, and needs no help";
        string check = Outcome.OfGood(["check", .. Outcome.Example("nile")]).Out;
        Outcome.OfGood(["fit", .. Outcome.Example("nile"), "--out", scratch["run"], "--seed", "5", "--chains", "1"]);
        string manifest = File.ReadAllText(scratch["run/run.json"]), report = File.ReadAllText(scratch["run/report.html"]);

        Assert.Contains($"normal approximation is on offer: {Used}", check);
        Assert.Contains($"NUTS is left out: {LeftOut}", check);
        Assert.Matches($"\"name\": \"NUTS\",\\s*\"used\": false,\\s*\"reason\": \"{LeftOut}", manifest);
        Assert.Contains($"<td>normal approximation<td>1 of 1 chains<td><div>{Used}", report);
        Assert.Contains("states drawn afresh; 1 proposal a step, 95% drawn from a fitted t distribution", report);
    }

    [Fact]
    public void A_misspelt_column_is_not_taken_for_missing_data() =>
        Outcome.Of("check", Outcome.Example("four-steps")[0], scratch.Write("data.csv", "yy\n1\n2\n3\n4\n")).AssertRefused("yy");

    [Fact]
    public void Impossible_data_leave_nothing_in_the_way_of_the_mended_fit()
    {
        string[] fit =
        [
            "fit", scratch.Write("m.bug", "model { p ~ dunif(0, 1)\n y ~ dunif(0, p) }"), "--out", scratch["run"], "--no-report",
            "--set",
        ];
        Outcome.Of([.. fit, "y=2"]).AssertRefused("y");
        Outcome.OfGood([.. fit, "y=0.5"]);
    }

    private string[] Arguments(string name) =>
        ["fit", .. Outcome.Example("four-steps"), "--out", scratch[name], "--seed", "5", "--chains", "2", "--no-report"];

    private string Fit(string name, params string[] options)
    {
        Outcome.OfGood([.. Arguments(name), .. options]);
        return scratch[name];
    }
}
