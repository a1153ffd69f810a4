using System.Diagnostics;
using System.Text.Json.Nodes;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Cli;

/// <summary>The events of docs/protocol.md. These tests tie each code and option to the library's wording.</summary>
public sealed class ProtocolTests : IDisposable
{
    private const string Mean =
        "model { for (t in 1:length(y)) { y[t] ~ dnorm(mu, 1 / s^2) }\n mu ~ dnorm(0, 1); s ~ dunif(0, 9) }";

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_fit_greets_shows_progress_and_marks_the_verdict()
    {
        JsonNode[] events = Events(0, Fit(Mean, "y\n1\n2\n4\n"));
        Assert.Equal(("hello", 1), ((string)events[0]["type"]!, (int)events[0]["protocol"]!));
        Assert.InRange((double)Of(events, "progress")[0]["fraction"]!, 0, 1);
        Assert.Equal("verdict", (string?)Assert.Single(Of(events, "warning"))["code"]);
        Assert.NotEmpty(Of(Events(0, "loglik", scratch["run"]), "progress"));
        Assert.Empty(Of(Events(0, "resume", scratch["run"], "--draws", "30", "--progress", "none"), "progress"));
    }

    [Fact]
    public void An_error_in_a_model_has_its_file_line_and_column()
    {
        JsonNode error = Error(Fit("model {\n  y ~ dnrom(--a, 1)\n}", "y\n1\n"));
        Assert.Equal(
            ("input", scratch["model.bug"], 2, 7),
            ((string)error["code"]!, (string)error["file"]!, (int)error["line"]!, (int)error["column"]!));
        Assert.Null(error["options"]);
    }

    [Theory]
    [InlineData("year,y\n1990,1\n1991,<5\n", 3)]
    [InlineData("""{"pointmass_data": 1, "tables": [{"name": "a, b", "columns": [{"name": "y", "values": [1, "<5"]}]}]}""", 2)]
    public void An_error_in_a_table_has_its_file_and_line(string data, int line)
    {
        JsonNode error = Error(Fit(Mean, data));
        Assert.Equal((scratch["data"], line, null), ((string)error["file"]!, (int)error["line"]!, error["column"]));
    }

    [Fact]
    public void Advice_lists_the_options_that_it_names()
    {
        string walk = "model { for (t in 2:length(y)) { y[t] ~ dnorm(y[t - 1], tau) }\n tau ~ dexp(1) }";
        string panel = "site,year,y\na,1990,1\na,1991,2\na,1992,2\nb,1990,3\nb,1991,5\nb,1992,4\n";
        JsonNode warning = Of(Events(0, Fit(walk, panel)), "warning")[0];
        Assert.Equal([("long", "y[site,year]"), ("by", "site")], OptionsOf(warning));
        Assert.Contains(("set", "y=flow"), OptionsOf(Error(Fit(Mean, "year,flow\n1990,1\n1991,2\n"))));
    }

    [Fact]
    public void Errors_that_a_client_can_mend_have_codes_of_their_own()
    {
        string[] fit = Fit(Mean, "y\n1\n2\n");
        foreach (string values in (string[])["s <- -1", "stray <- 1", "mu <- c(1, 2)"])
        {
            Assert.Equal("starting_values", (string?)Error([.. fit, "--init", scratch.Write("init.R", values)])["code"]);
        }

        Events(0, [.. fit, "--monitor", "mu"]);
        Assert.Equal("unmonitored", (string?)Error("loglik", scratch["run"])["code"]);
        Assert.Equal("usage", (string?)Error([.. fit, "--drawz"])["code"]);
    }

    [Fact]
    public void A_group_that_fails_is_an_error_of_its_own_kind()
    {
        JsonNode[] events = Events(1, [.. Fit(Mean, "site,y\na,1\na,2\nb,<5\nb,1\n"), "--by", "site"]);
        Assert.Equal("group", (string?)Assert.Single(Of(events, "error"))["code"]);
    }

    [Fact]
    public void The_axes_go_beyond_the_data_and_hold_what_a_data_block_observed()
    {
        string model = "data { for (t in 1:3) { z[t] <- 2 * y[t] } }\n"
            + "model { x[1] ~ dnorm(0, 1)\n for (t in 1:3) { x[t + 1] ~ dnorm(x[t], 1); z[t] ~ dnorm(x[t + 1], 1) } }";
        Events(0, [.. Fit(model, "year,y\n1990,1\n1991,2\n1992,4\n"), "--axes", scratch["fitted.json"]]);
        Events(0, "summary", scratch["run"], "--axes", scratch["opened.json"]);
        Assert.Equal(File.ReadAllText(scratch["fitted.json"]), File.ReadAllText(scratch["opened.json"]));
        JsonNode variables = JsonNode.Parse(File.ReadAllText(scratch["opened.json"]))!["variables"]!;
        Assert.Equal("""["1989","1990","1991","1992"]""", variables[0]!["axes"]![0]!["labels"]!.ToJsonString());
        Assert.Equal((null, "[2,4,8]"), (variables[0]!["observed"], variables[1]!["observed"]!.ToJsonString()));
    }

    [Fact]
    public void Another_version_is_refused_without_a_greeting() =>
        Outcome.Of("--protocol", "2", "example").AssertRefused("Error: The only protocol of this PointMass is --protocol 1.");

    [Fact]
    public void A_line_on_standard_input_stops_a_fit()
    {
        ProcessStartInfo start = Outcome.ToolProcess(["--protocol", "1", .. Fit(Mean, "y\n1\n2\n"), "--thin", "1e7"]);
        start.RedirectStandardInput = true;
        using Process engine = Process.Start(start)!;
        while (!engine.StandardError.ReadLine()!.Contains("\"progress\"", StringComparison.Ordinal))
        {
        }

        engine.StandardInput.WriteLine("stop");
        Assert.Equal("stopped", (string?)Parse(engine.StandardError.ReadToEnd())[^1]["code"]);
        engine.WaitForExit();
        Assert.Equal((1, 20), (engine.ExitCode, Run.Open(scratch["run"]).Draws));
    }

    private static JsonNode[] Parse(string lines) =>
        [.. lines.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    private static JsonNode[] Events(int exitCode, params string[] arguments)
    {
        Outcome outcome = Outcome.Of(["--protocol", "1", .. arguments]);
        Assert.True(outcome.ExitCode == exitCode, outcome.Error);
        return Parse(outcome.Error);
    }

    private static JsonNode[] Of(JsonNode[] events, string type) => Array.FindAll(events, own => (string?)own["type"] == type);

    private static JsonNode Error(params string[] arguments) => Assert.Single(Of(Events(2, arguments), "error"));

    private static (string?, string?)[] OptionsOf(JsonNode message) =>
        [.. message["options"]!.AsArray().Select(option => ((string?)option!["name"], (string?)option["value"]))];

    private string[] Fit(string model, string data) =>
    [
        "fit", scratch.Write("model.bug", model), scratch.Write("data", data), "--out", scratch["run"], "--overwrite",
        "--chains", "1", "--draws", "20", "--warmup", "50", "--seed", "1", "--no-report",
    ];
}
