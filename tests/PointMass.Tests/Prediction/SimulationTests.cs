using MathNet.Numerics.Statistics;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Tests.Cli;
using PointMass.Tests.Graph;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Prediction;

public class SimulationTests
{
    private static readonly string Nile = Outcome.Example("nile")[0];

    [Fact]
    public void The_forward_sampler_agrees_with_plain_evaluation_and_allocates_nothing()
    {
        var graph = TestModel.Unroll(
            "a ~ dnorm(0, 1); b <- a; c <- ifelse(a > 0, sin(a), a * a) + ilogit(b); d ~ dpois(exp(c)); e <- d / 2");
        var (sampler, random, values) = (new ForwardSampler(graph, graph.Order), new RandomStream(1), graph.KnownValues());
        sampler.Run(values, random);
        for (int i = 0; i < 20; i++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            sampler.Run(values, random);
            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
            Assert.DoesNotContain(double.NaN, values);
            Assert.Equal(graph.Compute([.. values]), values);
        }
    }

    [Fact]
    public void Given_parameters_set_the_noise_of_the_states_and_the_data()
    {
        const int Steps = 20_000;
        var simulation = Model.Load(Nile)
            .Simulate(new ModelData().With("sd_level", 30).With("sd_obs", 120), new() { Steps = Steps, Seed = 1 });
        double[] x = simulation.GetValues("x"), y = simulation.GetValues("y");
        Assert.Equal(30, x.Skip(1).Zip(x, (now, before) => now - before).RootMeanSquare(), 5 * 30 / Math.Sqrt(2 * Steps));
        Assert.Equal(120, y.Zip(x, (seen, state) => seen - state).RootMeanSquare(), 5 * 120 / Math.Sqrt(2 * Steps));
    }

    [Fact]
    public void Fit_reads_the_table_and_recovers_the_parameters()
    {
        using var scratch = new ScratchFolder();
        string[] command = ["simulate", Nile, "--steps", "200", "--set", "sd_level=50", "--set", "sd_obs=100", "--seed", "1"];
        Outcome.OfGood([.. command, "--out", scratch["data.csv"]]);
        Assert.Equal(Outcome.OfGood(command).Out, File.ReadAllText(scratch["data.csv"]));
        Assert.Equal("y,true_sd_level,true_sd_obs,true_x", File.ReadLines(scratch["data.csv"]).First());
        Outcome.Of([.. command, "--out", scratch["data.csv"]]).AssertRefused("--overwrite");

        Outcome.OfGood("fit", Nile, scratch["data.csv"], "--out", scratch["run"], "--seed", "1", "--draws", "300", "--no-report");
        var fit = Run.Open(scratch["run"]).Summarise();
        Assert.Equal(50, fit["sd_level"].Mean, 4 * fit["sd_level"].Sd);
        Assert.Equal(100, fit["sd_obs"].Mean, 4 * fit["sd_obs"].Sd);
    }

    [Theory]
    [InlineData("vans", "data.csv", "out.csv", "y")]
    [InlineData("chain-binomial", "data.csv", "out.csv", "reported")]
    [InlineData("open-n-mixture", "data.json", "out.json", "y")]
    [InlineData("bivariate", "data.R", "out.json", "y")]
    [InlineData("age-composition", "data.json", "out.json", "ages")]
    [InlineData("polls", "data.json", "out.json", "yes")]
    public void New_data_take_the_place_of_the_old(string example, string data, string file, string observed)
    {
        using var scratch = new ScratchFolder();
        string model = Repository.PathOf("examples", example, "model.bug"), old = Repository.PathOf("examples", example, data);
        Outcome.OfGood("simulate", model, old, "--seed", "1", "--out", scratch[file]);
        DataCatalog before = DataCatalog.Read([old]), after = DataCatalog.Read([scratch[file]]);
        double[] values = after.Find(observed)!.Values;
        Assert.NotEqual(before.Find(observed)!.Values, values);
        Assert.Equal(Model.Load(model).Simulate(ModelData.Load(old), new() { Seed = 1 }).GetValues(observed), values);
        Assert.Equal(Variables(before), Variables(after));

        IEnumerable<string> Variables(DataCatalog catalog) =>
            Model.Load(model).Unroll(catalog).Variables.Select(variable => $"{variable.Name} {variable.Length}");
    }

    [Fact]
    public void A_table_holds_matrices_and_says_what_it_leaves_out()
    {
        var outcome =
            Outcome.OfGood("simulate", Repository.PathOf("examples", "panel", "model.bug"), "--set", "T=2", "--set", "nsites=3");
        Assert.StartsWith("\"y[,1]\",\"y[,2]\",true_mean_trend", outcome.Out);
        Assert.Contains("A fit also needs nsites, T", outcome.Error);
    }

    [Fact]
    public void Observations_that_feed_back_must_be_named()
    {
        var model = Model.Parse(
            "model { x[1] ~ dnorm(0, 1); for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 1); x[t + 1] ~ dnorm(y[t], 1) } }");
        Assert.Contains("--observe", Assert.Throws<InputException>(() => model.Simulate(null, new() { Steps = 5 })).Message);
        Assert.Equal(5, model.Simulate(null, new() { Steps = 5, Observe = ["y"] }).GetValues("y").Length);
    }

    [Fact]
    public void What_cannot_be_simulated_is_explained()
    {
        Outcome.Of("simulate", Nile).AssertRefused("--steps");
        Outcome.Of("simulate", Nile, "--steps", "0").AssertRefused("from 1 to");
        Outcome.Of("simulate", Nile, "--steps", "5", "--observe", "z").AssertRefused("'z' cannot be observed");
        Outcome.Of("simulate", Nile, "--steps", "5", "--set", "sd_obs=0").AssertRefused("y[1] cannot be drawn from dnorm(");
        string[] cube = [Repository.PathOf("examples", "open-n-mixture", "model.bug"),
            Repository.PathOf("examples", "open-n-mixture", "data.json")];
        Outcome.Of(["simulate", .. cube]).AssertRefused("FILE.json");
        Outcome.Of(["simulate", .. cube, "--steps", "5"]).AssertRefused("--set T=100");
    }
}
