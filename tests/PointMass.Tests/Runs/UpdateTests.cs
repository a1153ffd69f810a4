using PointMass.Tests.Cli;

namespace PointMass.Tests.Runs;

public sealed class UpdateTests : IDisposable
{
    private static readonly Model Level = Model.Parse("""
        model {
          sd ~ dunif(0.2, 4)
          x[1] ~ dnorm(0, 0.01)
          for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], pow(sd, -2)) }
          for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 1) }
        }
        """);

    // The last two values lie far from the rest, so the posterior has to move.
    private static readonly double[] Series = [.. Enumerable.Range(1, 20).Select(t => 3 * Math.Sin(t * 0.7)), 9, 8];

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Two_updates_give_the_posterior_of_all_the_data(bool byParticles)
    {
        Run run = Fitted(byParticles ? new ParticleGibbsSampler { Particles = 20 } : new AutoSampler());
        FitResult? fit = null;
        foreach (int t in (int[])[20, 21])
        {
            run = run.Update(scratch[$"after-{t}"], new ModelData().With("y", Series[t]));
            Assert.True(run.Settings.Update!.SharesWarmup);
            fit = run.Sample();
        }

        var (sd, last) = ByKalmanFilter();
        Assert.Equal(sd, fit!["sd"].Mean, 4 * fit["sd"].Mcse);
        Assert.Equal(last, fit["x[22]"].Mean, 4 * fit["x[22]"].Mcse);
    }

    [Fact]
    public void The_draws_do_not_depend_on_the_processes_and_the_old_run_is_untouched()
    {
        Run old = Fitted(new AutoSampler());
        string[] Files() => [.. Directory.GetFiles(old.Folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            .Select(path => path + Convert.ToBase64String(File.ReadAllBytes(path)))];
        string[] before = Files();
        var added = new ModelData().With("y", Series[20..]);
        old.Update(scratch["whole"], added).Sample(threads: 3);
        old.Update(scratch["parts"], added);
        Assert.Equal(before, Files());

        Directory.Delete(old.Folder, recursive: true);
        Run.Open(scratch["parts"]).SampleChain(3, threads: 1);
        Run.Open(scratch["parts"]).Sample(threads: 1);
        Assert.Equal(ScratchFolder.DrawsOf(scratch["whole"]), ScratchFolder.DrawsOf(scratch["parts"]));
        Assert.NotEqual(ScratchFolder.RowsOf(scratch["whole/chain-1.csv"]), ScratchFolder.RowsOf(scratch["whole/chain-2.csv"]));
    }

    [Fact]
    public void Much_new_data_call_for_a_full_warm_up() =>
        Assert.False(Fitted(new AutoSampler()).Update(scratch["later"], new ModelData().With("y", Enumerable.Repeat(7.0, 10)))
            .Settings.Update!.SharesWarmup);

    [Fact]
    public void A_position_that_the_new_data_rule_out_is_given_up()
    {
        var model = Model.Parse("model { top ~ dunif(0, 100); for (t in 1:length(y)) { y[t] ~ dunif(0, top) } }");
        Run run = Run.Create(scratch["old"], model, new ModelData().With("y", Enumerable.Repeat(1.0, 20)), new() { Seed = 1 });
        run.Sample();
        NodeSummary top = run.Update(scratch["later"], new ModelData().With("y", 10)).Sample()["top"];

        // The posterior is Pareto's, from 10 with an index of 20.
        Assert.Equal(10 * 20.0 / 19, top.Mean, 4 * top.Mcse);
    }

    [Theory]
    [InlineData("1")]
    [InlineData("2")]
    public void A_run_of_an_earlier_format_is_updated_to_an_ordinary_one(string format)
    {
        string old = Repository.PathOf("tests", "PointMass.Tests", "Runs", "Formats", format, "auto"), later = scratch["later"];
        Outcome.OfGood("update", old, scratch.Write("new.csv", "year,y\n1883,1110\n"), "--out", later, "--quiet");
        Outcome.OfGood("forecast", later, "--steps", "1");
        Assert.Equal("1883", Run.Open(later).Summarise()["x[13]"].Time);
        Assert.Contains("1884", File.ReadAllText(Path.Combine(later, "forecast.csv")), StringComparison.Ordinal);
    }

    [Fact]
    public void Each_of_many_fits_gets_its_own_rows()
    {
        string model = scratch.Write("model.bug", Level.Text!), added = scratch.Write("new.csv", "kind,year,y\nb,2003,4\n");
        string data = scratch.Write("old.csv", "kind,year,y\na,2001,1\na,2002,2\nb,2001,3\nb,2002,5\n");
        Outcome.OfGood("fit", model, data, "--by", "kind", "--out", scratch["old"], "--draws", "50", "--no-report");
        Outcome.Of("update", scratch["old"], added, "--out", scratch["later"]).AssertRefused("--by");
        Outcome.OfGood("update", scratch["old"], added, "--by", "kind", "--out", scratch["later"], "--no-report");
        int StatesOf(string group) => Run.Open(scratch[$"later/runs/{group}"]).Summarise().GetSummaries("x").Count;
        Assert.Equal((2, 3), (StatesOf("a"), StatesOf("b")));
    }

    /// <summary>The posterior means of sd and of the last state, by the midpoint rule over sd.</summary>
    private static (double Sd, double Last) ByKalmanFilter()
    {
        double total = 0, sdSum = 0, lastSum = 0;
        for (double sd = 0.201; sd < 4; sd += 0.002)
        {
            double mean = 0, variance = 100, logLikelihood = 0;
            foreach (double y in Series)
            {
                logLikelihood -= 0.5 * (Math.Log(variance + 1) + ((y - mean) * (y - mean) / (variance + 1)));
                (mean, variance) = (mean + (variance / (variance + 1) * (y - mean)), (variance / (variance + 1)) + (sd * sd));
            }

            double weight = Math.Exp(logLikelihood);
            (total, sdSum, lastSum) = (total + weight, sdSum + (weight * sd), lastSum + (weight * mean));
        }

        return (sdSum / total, lastSum / total);
    }

    private Run Fitted(SamplerOptions sampler)
    {
        Run run = Run.Create(
            scratch["old"], Level, new ModelData().With("y", Series[..20]), new() { Seed = 1, Sampler = sampler });
        run.Sample();
        return run;
    }
}
