using System.Text;
using System.Text.Json;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Cli;

/// <summary>What a program that drives the tool relies on, such as the R package.</summary>
public sealed class ClientTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_chain_starts_from_its_own_values_also_in_a_later_process()
    {
        string[] Init(string name, string values) => ["--init", scratch.Write($"{name}/init.R", $"x <- c({values})")];
        string[] low = Init("low", "0, 0, 0, 0"), high = Init("high", "9, 9, 9, 9");
        Outcome.OfGood(Fit("both", [.. low, .. high, "--prepare"]));
        Outcome.OfGood("resume", scratch["both"], "--no-report");
        Outcome.OfGood(Fit("all-low", low));
        Outcome.OfGood(Fit("all-high", high));

        Run run = Run.Open(scratch["both"]);
        int first = run.Plan.Posterior.Graph.Find("x")!.First;
        Assert.Equal([0.0, 9.0], run.Plan.Initial.Select(values => values![first]));
        Assert.Equal([Rows("all-low", 1), Rows("all-high", 2)], [Rows("both", 1), Rows("both", 2)]);
        Outcome.Of(Fit("three", [.. low, .. high, .. low])).AssertRefused("starting values for 3 chains, but 2");
    }

    [Fact]
    public void A_starting_value_with_no_place_is_refused_or_if_asked_only_warned_of()
    {
        string[] init = ["--init", scratch.Write("init.R", "stray <- 1")];
        Outcome.Of(Fit("run", init)).AssertRefused("'stray'");
        Outcome fit = Outcome.OfGood(Fit("run", [.. init, "--ignore-unknown"]));
        Assert.Contains("Warning: A starting value is given for 'stray'", fit.Error);
        Outcome.OfGood("resume", scratch["run"], "--draws", "40");
    }

    [Fact]
    public void One_call_gives_progress_lines_the_verdict_as_json_and_the_draws_in_binary()
    {
        Outcome fit = Outcome.OfGood(Fit("run", "--monitor", "x[2:3],deviance", "--progress", "lines", "--json", "--npy"));

        Assert.Matches(
            @"\A(Progress: stage=(warmup|sampling|summary) fraction=[\d.]+ seconds_left=(NA|[\d.]+)\r?\n)+\z", fit.Error);
        Assert.Equal(Outcome.OfGood("summary", scratch["run"], "--json").Out, fit.Out);
        using var summary = JsonDocument.Parse(fit.Out);
        Assert.Equal(3, summary.RootElement.GetProperty("variables").GetArrayLength());

        byte[] bytes = File.ReadAllBytes(scratch["run/draws.npy"]);
        string[] names = File.ReadAllLines(scratch["run/draws.names.txt"]);
        Assert.Equal(["lp__", "x[2]", "x[3]", "deviance"], names);
        Assert.Equal([0x93, .. "NUMPY"u8, 1, 0, 118, 0], bytes[..10]);
        Assert.Matches(
            @"\A\{'descr': '<f8', 'fortran_order': True, 'shape': \(30, 2, 4\), \} *\n\z",
            Encoding.ASCII.GetString(bytes[10..128]));
        FitResult result = Run.Open(scratch["run"]).Summarise();
        Assert.Equal(
            names.SelectMany(result.GetDraws).SelectMany(chain => chain),
            bytes[128..].Chunk(sizeof(double)).Select(number => BitConverter.ToDouble(number)));

        Outcome.OfGood("export", scratch["run"], "--format", "npy", "--out", scratch["again.npy"]);
        Assert.Equal(bytes, File.ReadAllBytes(scratch["again.npy"]));
        Assert.Contains("x[3]", File.ReadAllText(Outcome.OfGood("report", scratch["run"]).Out.Trim()));
    }

    [Fact]
    public void A_model_with_no_observed_node_is_run_when_asked()
    {
        string model = scratch.Write("herd.bug", "model { keep ~ dbeta(30, 20)\n herd ~ dpois(10 * keep) }");
        string[] fit = ["fit", model, "--out", scratch["run"], "--seed", "1"];
        Outcome.Of(fit).AssertRefused("--allow-no-observations");
        Outcome.OfGood("check", model, "--allow-no-observations");
        Assert.Contains("from its priors", Outcome.OfGood([.. fit, "--allow-no-observations"]).Error);
        Outcome.OfGood("resume", scratch["run"], "--draws", "2000");

        NodeSummary herd = Run.Open(scratch["run"]).Summarise()["herd"];
        Assert.Equal(6, herd.Mean, 5 * herd.Mcse);
    }

    private string[] Rows(string run, int chain) => ScratchFolder.RowsOf(scratch[$"{run}/chain-{chain}.csv"]);

    private string[] Fit(string name, params string[] options) =>
    [
        "fit", .. Outcome.Example("four-steps"), "--out", scratch[name], "--seed", "5", "--chains", "2", "--warmup", "30",
        "--draws", "30", "--no-report", .. options,
    ];
}
