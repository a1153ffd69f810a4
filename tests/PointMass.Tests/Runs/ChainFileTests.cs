using PointMass.Diagnostics;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Runs;

namespace PointMass.Tests.Runs;

/// <summary>Chains in files, driven by a stand-in for the sampler that can be stopped at any iteration.</summary>
public sealed class ChainFileTests : IDisposable
{
    private readonly ScratchFolder scratch = new();
    private AutoregressivePosterior posterior = new([new Variable("a", [], 0), new Variable("x", [40], 0)]);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_chains_file_has_Stans_layout()
    {
        posterior = new([new Variable("a", [], 0), new Variable("x", [2], 0)]);
        string[] lines = File.ReadAllLines(Sample("run", Settings(2) with { Thin = 3 }).Draws(2));

        Assert.Equal(
            "# model = my_model|# method = sample|# num_samples = 6|# num_warmup = 10|# save_warmup = 0|# thin = 3|# algorithm "
                + "= auto|# metric = none|# id = 2|lp__,a,x.1,x.2",
            string.Join('|', lines[..10]));
        Assert.Matches(
            @"^#\|#  Elapsed Time: [\d.]+ seconds \(Warm-up\)\|"
                + @"# {16}[\d.]+ seconds \(Sampling\)\|# {16}[\d.]+ seconds \(Total\)\|#$",
            string.Join('|', lines[12..]));
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(1e4)]
    [InlineData(1e12)]
    public void Stops_crashes_and_extensions_leave_the_draws_unchanged(double level)
    {
        posterior = new([.. posterior.Monitored.Select(monitor => monitor.Variable)], level: level);
        RunSettings settings = Settings(400) with { Thin = 3 };
        string[] expected = ScratchFolder.DrawsOf(Sample("whole", settings).Path);
        var random = new RandomStream(1);
        for (int trial = 0; trial < 20; trial++)
        {
            for (int stop = 0; stop < 3; stop++)
            {
                Interrupt($"{trial}", settings with { Draws = 300 }, random.Below(700), crash: random.Below(2) == 0);
            }

            Assert.Equal(expected, ScratchFolder.DrawsOf(Sample($"{trial}", settings, threads: 2).Path));
        }
    }

    [Theory]
    [InlineData(40, 300)]
    [InlineData(3000, 21)]
    public void Reading_the_files_in_any_pieces_gives_what_was_kept_in_memory(int width, int draws)
    {
        posterior = new([new Variable("x", [width], 0)]);
        RunSettings settings = Settings(draws);
        RowBlocks[] mirrors = [new(width + 1), new(width + 1)];
        var files = Sample("run", settings, mirrors: mirrors).ReadDraws(settings);
        var memory = new MemoryDraws(settings.Columns, mirrors);

        foreach ((int first, int count) in new[] { (0, 3), (3, 1), (4, 9), (30, 2), (1, 5), (width, 1), (0, width + 1) })
        {
            double[] expected = new double[count * 2 * draws], actual = new double[expected.Length];
            memory.Read(first, count, expected);
            files.Read(first, count, actual, threads: 2);
            Assert.Equal(expected, actual);
        }

        Assert.Equal(SummaryTable.Compute(memory), SummaryTable.Compute(files, threads: 2));
    }

    [Fact]
    public void An_unfinished_run_gives_its_whole_rows()
    {
        RunFolder folder = Interrupt("run", Settings(500), after: 10 + 500 + 10 + 20, crash: false);
        Assert.Equal((1, 500), Shape(folder.ReadDraws(Settings(500))));

        Interrupt("run", Settings(500), after: 300, crash: false);
        string text = File.ReadAllText(folder.Draws(2));
        File.WriteAllText(folder.Draws(2), text[..(text.IndexOf("#\n#  Elapsed", StringComparison.Ordinal) - 7)]);
        Assert.Equal((2, 319), Shape(folder.ReadDraws(Settings(500))));
    }

    [Theory]
    [InlineData("flip", "is damaged")]
    [InlineData("empty", "is damaged")]
    [InlineData("swap", "another chain")]
    [InlineData("delete", "no checkpoint")]
    [InlineData("update", "another version")]
    public void Without_its_tuning_a_chain_keeps_every_row_and_goes_on_with_new_random_numbers(string loss, string reason)
    {
        // The crash leaves the first chain with rows that its checkpoint does not count, and half a row after them.
        RunFolder folder = Interrupt("run", Settings(2000), after: 1000, crash: true);
        string[] before = RowsOf(folder);
        File.AppendAllText(folder.Draws(1), "-1.25,0.3");
        byte[] bytes = File.ReadAllBytes(loss == "swap" ? Sample("other", Settings(5)).Checkpoint(2) : folder.Checkpoint(1));
        bytes[bytes.Length / 2] ^= (byte)(loss == "flip" ? 1 : 0);
        File.WriteAllBytes(folder.Checkpoint(1), loss == "empty" ? [] : bytes);
        Array.ForEach<string>(loss == "delete" ? [folder.Checkpoint(1)] : [], File.Delete);
        posterior.Stamp = loss == "update" ? "second" : posterior.Stamp;

        string[] after = RowsOf(Sample("run", Settings(2000)));
        Assert.InRange(before.Length, 200, 990);
        Assert.Equal(before, after[..before.Length]);
        Assert.Equal(2000, after.Distinct().Count());
        Assert.Equal((2, 2000), Shape(folder.ReadDraws(Settings(2000))));
        using var store = new FileChainStore(folder, Settings(2000), 1);
        Segment segment = Assert.Single(store.Status!.Segments);
        Assert.Equal(before.Length + 1, segment.FirstDraw);
        Assert.Contains(reason, segment.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_that_was_cut_short_is_refused_until_its_checkpoint_is_deleted()
    {
        RunFolder folder = Sample("run", Settings(50));
        File.WriteAllLines(folder.Draws(1), File.ReadAllLines(folder.Draws(1)).SkipLast(6));
        string[] before = RowsOf(folder);

        Assert.Contains(
            "cut short", Assert.Throws<InputException>(() => Sample("run", Settings(80))).Message, StringComparison.Ordinal);
        Assert.Equal((2, 49), Shape(folder.ReadDraws(Settings(80))));

        File.Delete(folder.Checkpoint(1));
        Assert.Equal(before, RowsOf(Sample("run", Settings(80)))[..49]);
    }

    [Fact]
    public void A_checkpoint_that_cannot_be_replaced_does_not_stop_its_chain()
    {
        // No system moves a file over a folder, just as Windows moves none over a file that is open.
        Directory.CreateDirectory(new RunFolder(scratch["run"]).Checkpoint(1));
        Assert.Equal(RowsOf(Sample("whole", Settings(30))), RowsOf(Sample("run", Settings(30))));
    }

    [Theory]
    [InlineData("1,2", "draw 3 has 43 columns")]
    [InlineData("1 2", "draw 3 holds something that is not a number")]
    [InlineData("one", "draw 3 holds something that is not a number")]
    public void A_damaged_row_is_named(string field, string message)
    {
        RunFolder folder = Sample("run", Settings(5));
        string[] lines = File.ReadAllLines(folder.Draws(1));
        lines[12] = lines[12][..(lines[12].LastIndexOf(',') + 1)] + field;
        File.WriteAllLines(folder.Draws(1), lines);

        var refusal = Assert.Throws<InputException>(() => SummaryTable.Compute(folder.ReadDraws(Settings(5))));
        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_chain_has_one_writer_at_a_time()
    {
        var folder = new RunFolder(scratch["run"]);
        using (new FileChainStore(folder, Settings(5), 1))
        using (new FileChainStore(folder, Settings(5), 2))
        {
            Assert.Contains("another process", Assert.Throws<InputException>(() => new ChainLock(folder, 1)).Message);
        }

        new ChainLock(folder, 1).Dispose();
    }

    [Fact]
    public void Output_that_cannot_fit_on_the_disk_is_foreseen()
    {
        var folder = new RunFolder(scratch["."]);
        Assert.Null(DiskSpace.Shortage(folder.Path, DiskSpace.Needed(folder, Settings(1))));
        double huge = DiskSpace.Needed(folder, Settings(int.MaxValue) with { Chains = 1000 });
        Assert.Contains("GB", DiskSpace.Shortage(folder.Path, huge), StringComparison.Ordinal);
    }

    private static (int Chains, int Draws) Shape(FileDraws draws) => (draws.Chains, draws.DrawsPerChain);

    private static string[] RowsOf(RunFolder folder) => ScratchFolder.RowsOf(folder.Draws(1));

    private RunSettings Settings(int draws) =>
        FitPlan.SettingsOf("my model", posterior, new FitOptions { Chains = 2, Draws = draws, Seed = 7 });

    private RunFolder Interrupt(string name, RunSettings settings, int after, bool crash)
    {
        using var stop = new CancellationTokenSource();
        int iterations = 0;
        posterior.BeforeAdvance = () =>
        {
            if (++iterations == after)
            {
                stop.Cancel();
                _ = crash ? throw new TimeoutException() : 0;
            }
        };
        Exception? failure = Record.Exception(() => Sample(name, settings, cancellation: stop.Token));
        Assert.True(failure is null or OperationCanceledException or TimeoutException, failure?.ToString());
        posterior.BeforeAdvance = null;
        return new RunFolder(scratch[name]);
    }

    private RunFolder Sample(
        string name, RunSettings settings, int threads = 1, RowBlocks[]? mirrors = null, CancellationToken cancellation = default)
    {
        var folder = new RunFolder(scratch[name]);
        using var first = new FileChainStore(folder, settings, 1) { Mirror = mirrors?[0] };
        using var second = new FileChainStore(folder, settings, 2) { Mirror = mirrors?[1] };
        new ChainRunner(posterior, settings, null).Run([first, second], threads, null, cancellation);
        return folder;
    }
}
