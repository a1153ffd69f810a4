using PointMass.Diagnostics;
using PointMass.Graph;
using PointMass.Runs;

namespace PointMass.Tests.Runs;

/// <summary>
/// A fit with no length set goes on while it is rough. At a correlation of 0.88, 4,000 draws are worth about 250.
/// </summary>
public sealed class FinishingTests : IDisposable
{
    private readonly ScratchFolder scratch = new();
    private readonly AutoregressivePosterior posterior = new([new Variable("a", [], 0)], correlation: 0.88);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_rough_fit_ends_good_with_the_draws_of_one_that_was_thinned_from_the_start()
    {
        FitRound found = Finish(Create("found", new FitOptions { Seed = 1 }));
        Finish(Create("told", new FitOptions { Seed = 1, Thin = found.Settings.Thin }));

        Assert.InRange(found.Settings.Thin, 2, FitLoop.UsualMostThin);
        Assert.Equal(Trust.Good, Convergence.Judge(found.Summaries, 4, found.Draws.DrawsPerChain).Trust);
        Assert.Equal(1000, found.Draws.DrawsPerChain);
        Assert.Equal(ScratchFolder.DrawsOf(scratch["told"]), ScratchFolder.DrawsOf(scratch["found"]));

        RunSettings settings = FitPlan.SettingsOf("model", posterior, new FitOptions { Seed = 1 });
        Assert.Equal(found.Summaries[0].Mean, Loop(default).Run(new MemoryFit(settings), settings).Summaries[0].Mean, 1e-5);
    }

    [Theory]
    [InlineData(1.02, 70, true)]
    [InlineData(1.02, 40, false)]
    [InlineData(1.06, 300, false)]
    public void An_unreliable_fit_goes_on_only_if_its_chains_roughly_agree_and_it_can_end_good(
        double rHat, double ess, bool goesOn)
    {
        RunSettings settings = FitPlan.SettingsOf("model", posterior, new FitOptions { Seed = 1, Draws = 100 });
        var summary = Loop(default).Run(new MemoryFit(settings), settings).Summaries[0];

        Assert.Equal(
            goesOn, Convergence.MayMend([summary with { RHat = rHat, BulkEss = 500, TailEss = ess }], FitLoop.UsualMostThin));
    }

    [Fact]
    public void A_length_that_is_set_is_kept_to_even_if_it_is_the_usual_one() =>
        Assert.Equal(1000, Finish(Create("set", new FitOptions { Seed = 1, Draws = 1000 })).Settings.Iterations);

    [Fact]
    public void A_fit_that_is_stopped_while_it_goes_on_resumes_to_the_same_draws()
    {
        Finish(Create("whole", new FitOptions { Seed = 1 }));
        using var stop = new CancellationTokenSource();
        var (folder, iterations) = (Create("broken", new FitOptions { Seed = 1 }), 0);
        posterior.BeforeAdvance = () =>
        {
            if (++iterations == 4700)
            {
                stop.Cancel();
            }
        };

        Assert.Throws<OperationCanceledException>(() => Finish(folder, stop.Token));
        Finish(folder);
        Assert.Equal(ScratchFolder.DrawsOf(scratch["whole"]), ScratchFolder.DrawsOf(scratch["broken"]));
    }

    private RunFolder Create(string name, FitOptions options)
    {
        var folder = new RunFolder(scratch[name]);
        RunSetup.Create(
            folder, FitPlan.SettingsOf("model", posterior, options), options.InputsWith("", new ModelData()), false, []);
        return folder;
    }

    private FitLoop Loop(CancellationToken stop) => new(settings => new ChainRunner(posterior, settings, null), 1, null, stop);

    private FitRound Finish(RunFolder folder, CancellationToken stop = default)
    {
        using var fit = new FolderFit(folder, RunManifest.Read(folder), [1, 2, 3, 4]);
        fit.Begin();
        return Loop(stop).Run(fit, fit.Manifest.Settings);
    }
}
