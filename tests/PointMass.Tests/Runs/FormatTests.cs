using System.Globalization;
using System.Text.Json;
using PointMass.Graph;
using PointMass.Runs;
using PointMass.Sampling;
using PointMass.Tests.Cli;
using PointMass.Tests.Sampling;

namespace PointMass.Tests.Runs;

/// <summary>
/// Run folders as each version of the format wrote them. They are never regenerated: every later release must open them whole.
/// </summary>
public sealed class FormatTests : IDisposable
{
    private static readonly string Formats = Repository.PathOf("tests", "PointMass.Tests", "Runs", "Formats");

    // The folders hold two models. These are from JAGS, with two chains of 600,000 iterations.
    private static readonly Reference[] Level =
    [
        new("sd_level", 95.641, 82.229, 0.73), new("sd_obs", 151.55, 60.699, 0.39), new("x[1]", 1112.8, 90.085, 0.37),
        new("x[12]", 1035.5, 107.35, 0.63),
    ];

    private static readonly Reference[] Counts =
    [
        new("p", 0.70571, 0.11752, 0.00036), new("rate", 0.51843, 0.2279, 0.00068), new("S[4]", 3.8991, 1.328, 0.004),
        new("R[3]", 2.2543, 1.4393, 0.0044),
    ];

    private readonly ScratchFolder scratch = new();

    public static TheoryData<string> Runs =>
    [
        .. Directory.GetDirectories(Formats).SelectMany(Directory.GetDirectories)
            .Select(run => Path.GetRelativePath(Formats, run)),
    ];

    private string Folder => scratch["run"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Runs))]
    public void An_old_run_opens_with_every_command_and_extends_to_the_right_posterior(string name)
    {
        Copy(name);
        FitResult before = Run.Open(Folder).Summarise();
        foreach (string[] row in SummaryRows())
        {
            Assert.Equal(double.Parse(row[1], CultureInfo.InvariantCulture), before[row[0]].Mean, 1e-5);
        }

        Array.ForEach(["summary", "report", "export"], command => Outcome.OfGood(command, Folder));
        if (Run.Open(Folder).Settings.Monitor is null)
        {
            Array.ForEach(["loglik", "predictive"], command => Outcome.OfGood(command, Folder));
        }

        if (IsLevel())
        {
            Outcome.OfGood("forecast", Folder, "--steps", "2");
        }

        AssertExtends();
    }

    [Theory]
    [InlineData("1/counts")]
    [InlineData("2/auto")]
    [InlineData("2/unfinished")]
    public void A_run_without_its_checkpoints_keeps_its_draws(string name)
    {
        Copy(name);
        Directory.Delete(scratch["run/checkpoints"], recursive: true);
        if (File.Exists(scratch["run/summary.csv"]))
        {
            string chain = File.ReadAllText(scratch["run/chain-1.csv"]);
            Outcome.OfGood("resume", Folder, "--no-report");
            Assert.Equal(chain, File.ReadAllText(scratch["run/chain-1.csv"]));
            Assert.NotEmpty(RunManifest.Read(new RunFolder(Folder)).RecordOf(1)!.Moves);
        }

        Assert.Contains("because there is no checkpoint", AssertExtends());
    }

    [Theory]
    [InlineData("stamp")]
    [InlineData("short")]
    [InlineData("long")]
    [InlineData("noise")]
    public void Tuning_that_cannot_be_read_is_learnt_again(string fault)
    {
        FitNew();
        RewriteTuning(tuning => fault switch
        {
            "stamp" => [tuning[0], (byte)'?', .. tuning[2..]],
            "short" => tuning[..^9],
            "long" => [.. tuning, 0],
            _ => [.. tuning[..(tuning[0] + 1)], .. Enumerable.Repeat((byte)0xFF, tuning.Length)],
        });

        Assert.Contains("Chain 1 kept all draws and warmed up again", AssertExtends());
        using var manifest = JsonDocument.Parse(File.ReadAllText(scratch["run/run.json"]));
        JsonElement chains = manifest.RootElement.GetProperty("chains");
        Assert.Equal(21, chains[0].GetProperty("segments")[0].GetProperty("first_draw").GetInt32());
        Assert.Equal(0, chains[1].GetProperty("segments").GetArrayLength());
    }

    [Theory]
    [InlineData("1/auto")]
    [InlineData("1/counts")]
    [InlineData("2/auto")]
    [InlineData("2/unfinished")]
    [InlineData(null)]
    public void A_chain_warms_up_again_from_its_last_draw(string? name)
    {
        if (name is null)
        {
            FitNew();
        }
        else
        {
            Copy(name);
        }

        if (name is null || name.StartsWith('2'))
        {
            RewriteTuning(_ => []);
        }

        Run run = Run.Open(Folder);
        double[] last = Array.ConvertAll(
            ScratchFolder.RowsOf(run.Files.Draws(1))[^1].Split(','), field => double.Parse(field, CultureInfo.InvariantCulture));
        var watched = new WatchedPosterior(run.Plan.Posterior);
        RunSettings settings = run.Settings with { Draws = 21 };
        using (var store = new FileChainStore(run.Files, settings, 1))
        {
            new ChainRunner(watched, settings, null).Run([store], 1, null, CancellationToken.None);
        }

        // The position has the nodes that were not monitored too.
        int[] unknowns = Array.FindAll(watched.Graph.Order, node => watched.Graph.Nodes[node].Kind == NodeKind.Unknown);
        Assert.All(unknowns, node => Assert.True(double.IsFinite(watched.Start![node])));
        Assert.All(unknowns.Where(node => settings.Columns.ColumnOf(watched.Graph.NameOf(node)) > 0), node =>
            Assert.Equal(last[settings.Columns.ColumnOf(watched.Graph.NameOf(node))], watched.Start![node], 1e-4));
    }

    [Fact]
    public void A_run_keeps_its_own_columns_when_the_default_ones_differ()
    {
        // With its list of monitors struck out, this is a run from a version that monitored these by default.
        FitNew("--monitor", "x,sd_obs,y");
        string manifest = File.ReadAllText(scratch["run/run.json"]);
        File.WriteAllText(scratch["run/run.json"], manifest.Replace("\"monitor\"", "\"unused\"", StringComparison.Ordinal));

        Outcome.OfGood("report", Folder);
        Outcome.OfGood("resume", Folder, "--draws", "30");
        Assert.Equal(["x", "sd_obs", "y"], Run.Open(Folder).Summarise().Summaries.Select(node => node.Variable).Distinct());

        // A variable that the model no longer has stops only the sampling.
        manifest = File.ReadAllText(scratch["run/run.json"]);
        File.WriteAllText(scratch["run/run.json"], manifest.Replace("\"y\"", "\"gone\"", StringComparison.Ordinal));
        Outcome.OfGood("report", Folder);
        Outcome.Of("resume", Folder, "--draws", "40").AssertRefused("'gone'");
    }

    private IEnumerable<string[]> SummaryRows() => File.Exists(scratch["run/summary.csv"])
        ? File.ReadLines(scratch["run/summary.csv"]).Skip(1).Select(line => line.Split(','))
        : [];

    private bool IsLevel() => File.ReadAllText(scratch["run/model.bug"]).Contains("sd_level", StringComparison.Ordinal);

    /// <summary>Returns the warnings.</summary>
    private string AssertExtends()
    {
        string[] files = Directory.GetFiles(Folder, "chain-*.csv");
        string[][] before = Array.ConvertAll(files, ScratchFolder.RowsOf);
        Outcome resumed = Outcome.OfGood("resume", Folder, "--draws", "6000", "--quiet", "--no-report");

        Assert.All(files.Zip(before), pair => Assert.Equal(pair.Second, ScratchFolder.RowsOf(pair.First)[..pair.Second.Length]));
        FitResult extended = Run.Open(Folder).Summarise();
        Assert.Equal((true, 6000), (extended.IsComplete, extended.DrawsPerChain));
        Reference.AssertAgrees(extended, IsLevel() ? Level : Counts);
        return resumed.Error;
    }

    private void Copy(string name)
    {
        string original = Path.Combine(Formats, name);
        foreach (string file in Directory.GetFiles(original, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(Folder, Path.GetRelativePath(original, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    private void FitNew(params string[] options) => Outcome.OfGood(
    [
        "fit", Path.Combine(Formats, "1", "auto", "model.bug"), Path.Combine(Formats, "1", "auto", "data", "data.csv"),
        "--out", Folder, "--seed", "1", "--chains", "2", "--warmup", "150", "--draws", "20", "--no-report", .. options,
    ]);

    /// <summary>Edits the first chain's tuning, and adds a section such as a later version might.</summary>
    private void RewriteTuning(Func<byte[], byte[]> edit)
    {
        string path = new RunFolder(Folder).Checkpoint(1);
        var sections = CheckpointFile.Read(path);
        sections[Checkpoint.TuningSection] = edit([.. sections[Checkpoint.TuningSection]]);
        sections["unheard of"] = new byte[5];
        CheckpointFile.Write(
            path, sections.ToDictionary(part => part.Key, part => (Action<BinaryWriter>)(writer => writer.Write(part.Value))),
            durable: false);
    }

    /// <summary>Notes the starting values of the last chain that it made.</summary>
    private sealed class WatchedPosterior(IPosterior inner) : IPosterior
    {
        public double[]? Start { get; private set; }

        public NodeGraph Graph => inner.Graph;

        public IReadOnlyList<MonitoredVariable> Monitored => inner.Monitored;

        public IReadOnlyList<UnknownSummary> Unknowns => inner.Unknowns;

        public int DefaultWarmup => inner.DefaultWarmup;

        public IChain CreateChain(ChainSettings settings)
        {
            Start = settings.Initial;
            return inner.CreateChain(settings);
        }
    }
}
