using System.Text.Json;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Traps;

/// <summary>A chain that met a wall, and started again on another scale, keeps every promise that other chains keep.</summary>
public sealed class ReexpressionTests(ReexpressionTests.Unbroken unbroken) : IClassFixture<ReexpressionTests.Unbroken>
{
    private static readonly Trap Quiet = WallTraps.QuietAutoregression();

    private static readonly FitOptions Options =
        new() { Seed = 1, Chains = 2, Warmup = 400, Draws = 60, Monitor = ["*", "deviance"] };

    [Fact]
    public void The_manifest_records_each_start_and_what_was_held_on_another_scale()
    {
        using var manifest = JsonDocument.Parse(File.ReadAllText(Path.Combine(unbroken.Folder, "run.json")));
        JsonElement[] chains = [.. manifest.RootElement.GetProperty("chains").EnumerateArray()];
        static string? NameOf(JsonElement entry) => entry.GetProperty("variable").GetString();

        double[] starts = Array.ConvertAll(chains, chain =>
            chain.GetProperty("start").EnumerateArray().Single(entry => NameOf(entry) == "s").GetProperty("value").GetDouble());
        Assert.Equal(2, starts.Where(start => start > 0).Distinct().Count());
        Assert.All(chains, chain =>
            Assert.Contains("x", chain.GetProperty("held_on_another_scale").EnumerateArray().Select(NameOf)));
    }

    [Fact]
    public void It_resumes_bit_for_bit()
    {
        using var scratch = new ScratchFolder();
        Run.Create(scratch["run"], Model.Parse(Quiet.Text), Quiet.Data, Options with { Draws = 25 }).Sample(threads: 1);
        Run resumed = Run.Open(scratch["run"]);
        resumed.Extend(Options.Draws);
        resumed.Sample(threads: 1);

        Assert.Equal(RowsOf(unbroken.Folder), RowsOf(scratch["run"]));
    }

    [Fact]
    public void Its_draws_do_not_depend_on_the_threads()
    {
        using var scratch = new ScratchFolder();
        Run.Create(scratch["run"], Model.Parse(Quiet.Text), Quiet.Data, Options).Sample(threads: 6);

        Assert.Equal(RowsOf(unbroken.Folder), RowsOf(scratch["run"]));
    }

    [Fact]
    public void Its_deviance_is_that_of_the_model_as_written()
    {
        double[] y = Quiet.Data.Inputs.ToCatalog().Find("y")!.Values;
        double[] Draws(string name) => [.. unbroken.Fit.GetDraws(name).SelectMany(chain => chain)];
        double[][] x = [.. y.Select((_, t) => Draws($"x[{t + 1}]"))];

        Assert.All(Draws("deviance"), (deviance, draw) =>
            Assert.Equal(y.Select((value, t) => Math.Log(Math.Tau) + Math.Pow(value - x[t][draw], 2)).Sum(), deviance, 1e-4));
    }

    private static string[] RowsOf(string run) =>
        [.. Directory.GetFiles(run, "chain-*.csv").Order(StringComparer.Ordinal).SelectMany(ScratchFolder.RowsOf)];

    /// <summary>The run on one thread, without a break.</summary>
    public sealed class Unbroken : IDisposable
    {
        private readonly ScratchFolder scratch = new();

        public Unbroken() => Fit = Run.Create(Folder, Model.Parse(Quiet.Text), Quiet.Data, Options).Sample(threads: 1);

        public string Folder => scratch["run"];

        public FitResult Fit { get; }

        public void Dispose() => scratch.Dispose();
    }
}
