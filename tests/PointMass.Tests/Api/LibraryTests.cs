using PointMass.Tests.Runs;

namespace PointMass.Tests.Api;

public sealed class LibraryTests : IDisposable
{
    /// <summary>Given y = 1, 2, 6, mu is normal with precision 4 and mean 9 / 4.</summary>
    private static readonly Model Mean = Model.Parse("model { mu ~ dnorm(0, 1)\n for (i in 1:n) { y[i] ~ dnorm(mu, 1) } }");
    private static readonly ModelData Data = new ModelData().With("y", [1, 2, 6, double.NaN]).With("n", 4);
    private static readonly FitOptions Seeded = new() { Seed = 1 };

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_fit_in_memory_gives_typed_draws_and_summaries()
    {
        var progress = new Recorder();
        FitResult fit = Mean.Fit(Data, Seeded, progress);

        Assert.Equal(2.25, fit["mu"].Mean, 5 * fit["mu"].Mcse);
        Assert.Equal(2.25, fit["y[4]"].Mean, 5 * fit["y[4]"].Mcse);
        Assert.Equal(fit["mu"].Mean, fit.GetDraws("mu").Average(chain => chain.Average()), 1e-12);
        Assert.Equal([1000, 1000, 1000, 1000], fit.GetDraws("lp__").Select(chain => chain.Length));
        Assert.Equal(Trust.Good, fit.Verdict.Trust);
        Assert.Equal(FitStage.Starting, progress.Reports.First().Stage);
        Assert.Equal(1, progress.Reports.Last(report => report.Stage == FitStage.Sampling).Fraction);
        Assert.Contains("y[1] to y[4]", Assert.Throws<KeyNotFoundException>(() => fit["y"]).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_run_made_from_arrays_can_be_moved_and_sampled_elsewhere_to_the_same_draws()
    {
        Run.Create(
            scratch["here"], Mean, Data.With("unused", new double[,] { { 1, 2 }, { 3, 4 } }),
            Seeded with { Initial = new ModelData().With("mu", 9) });
        Directory.Move(scratch["here"], scratch["there"]);

        double[] fromFolder = Run.Open(scratch["there"]).Sample().GetDraws("mu")[3];

        Assert.Equal(
            Mean.Fit(Data, Seeded with { Initial = new ModelData().With("mu", 9) }).GetDraws("mu")[3], fromFolder, (a, b) =>
                Math.Abs(a - b) < 1e-8);
    }

    [Fact]
    public void A_matrix_keeps_its_rows_and_columns()
    {
        ModelData data = new ModelData().With("m", new double[,] { { 1, 2, 3 }, { 4, 5, 6 } });
        Assert.Equal([1, 4, 2, 5, 3, 6], data.Inputs.ToCatalog().Find("m")!.Values);
    }

    [Fact]
    public void Sampling_goes_on_until_the_target_or_the_limit()
    {
        FitOptions options = Seeded with { Draws = 100, UntilEss = 2000 };
        FitResult reached = Mean.Fit(Data, options), limited = Mean.Fit(Data, options with { MaxDraws = 200 });

        Assert.InRange(Math.Min(reached["mu"].BulkEss, reached["mu"].TailEss), 2000, double.MaxValue);
        Assert.Equal((200, true), (limited.DrawsPerChain, limited.Verdict.Trust != Trust.Good));
        Assert.Equal(reached.GetDraws("mu")[0][..200], limited.GetDraws("mu")[0]);
    }

    [Fact]
    public void Cancelling_stops_a_fit()
    {
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(
            () => Mean.Fit(Data, Seeded with { Thin = int.MaxValue }, new Recorder(stop.Cancel), stop.Token));
    }

    [Theory]
    [InlineData("mean=1", "'mean', which is not an unknown")]
    [InlineData("mu=c(1,2)", "has 2 starting values, but the model has 1")]
    public void Starting_values_that_do_not_fit_are_refused(string assignment, string message)
    {
        var refusal = Assert.Throws<InputException>(
            () => Mean.Fit(Data, Seeded with { Initial = new ModelData().WithAssignment(assignment) }));
        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
    }

    private sealed class Recorder(Action? onReport = null) : IProgress<FitProgress>
    {
        public List<FitProgress> Reports { get; } = [];

        public void Report(FitProgress value)
        {
            Reports.Add(value);
            onReport?.Invoke();
        }
    }
}
