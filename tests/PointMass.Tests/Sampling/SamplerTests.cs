using System.Globalization;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Sampling;

namespace PointMass.Tests.Sampling;

public sealed class SamplerTests
{
    private static readonly FitOptions Short = new() { Chains = 2, Warmup = 400, Seed = 1, Threads = 1 };

    private static readonly Dictionary<string, SamplerOptions> Samplers = new()
    {
        ["auto"] = new AutoSampler(),
        ["state"] = new PmpmhSampler(),
        ["data"] = new PmpmhSampler { Grid = GridKind.Data },
        ["equal"] = new PmpmhSampler { Grid = GridKind.Equal, Cells = 24 },
    };

    public static TheoryData<string> SamplerNames => [.. Samplers.Keys];

    [Theory]
    [MemberData(nameof(SamplerNames))]
    public void A_linear_Gaussian_model_agrees_with_the_Kalman_smoother(string sampler)
    {
        double[] y =
            [.. Enumerable.Range(0, 30).Select(t => t is 0 or (> 10 and < 15) or > 27 ? double.NaN : 2 * Math.Sin(t / 3.0))];
        var model = Model.Parse("""
            model {
              x[1] ~ dnorm(0, 0.5)
              for (t in 2:length(y)) { x[t] ~ dnorm(0.8 * x[t - 1], 2) }
              for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 1) }
            }
            """);
        double[] means = new double[30], variances = new double[30];
        for (int t = 0; t < 30; t++)
        {
            var (mean, variance) = t == 0 ? (0, 2) : (0.8 * means[t - 1], (0.64 * variances[t - 1]) + 0.5);
            double gain = double.IsNaN(y[t]) ? 0 : variance / (variance + 1);
            (means[t], variances[t]) = (gain == 0 ? mean : mean + (gain * (y[t] - mean)), (1 - gain) * variance);
        }

        for (int t = 28; t >= 0; t--)
        {
            double predicted = (0.64 * variances[t]) + 0.5, gain = 0.8 * variances[t] / predicted;
            means[t] += gain * (means[t + 1] - (0.8 * means[t]));
            variances[t] += gain * gain * (variances[t + 1] - predicted);
        }

        var fit = model.Fit(new ModelData().With("y", y), Short with { Sampler = Samplers[sampler], Draws = 5000 });
        Reference.AssertAgrees(fit, means.Select((mean, t) => new Reference($"x[{t + 1}]", mean, Math.Sqrt(variances[t]))));
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e-6)]
    public void The_units_of_the_data_do_not_matter(double unit)
    {
        string text = File.ReadAllText(Repository.PathOf("examples", "nile", "model.bug"))
            .Replace("500", "500 * unit", StringComparison.Ordinal)
            .Replace("dnorm(1000, 1.0E-6)", "dnorm(1000 * unit, 1.0E-6 / unit^2)", StringComparison.Ordinal);
        var flows = File.ReadLines(Repository.PathOf("examples", "nile", "data.csv")).Skip(1)
            .Select(line => unit * double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture));
        var fit = Model.Parse(text).Fit(new ModelData().With("y", flows).With("unit", unit), Short);
        Reference.AssertAgrees(fit, Reference.Of("nile").Select(known =>
            new Reference(known.Name, unit * known.Mean, unit * known.Sd, unit * known.Error)));
    }

    [Fact]
    public void Densities_that_are_infinite_at_a_bound_or_overflow_do_no_harm()
    {
        // Both posteriors pile up at 0, and exp overflows for about a fifth of the prior of w.
        var model = Model.Parse("""
            model {
              rate ~ dgamma(0.05, 1)
              a ~ dpois(sqrt(rate^2))
              p ~ dbeta(0.1, 0.5)
              b ~ dbin(p, 3)
              w ~ dnorm(0, 1.0E-6)
              c ~ dpois(exp(w))
            }
            """);
        var fit = model.Fit(new ModelData().With("a", 0).With("b", 0).With("c", 3), Short with { Draws = 10_000 });
        Reference.AssertAgrees(fit,
        [
            new("rate", 0.025, Math.Sqrt(0.05) / 2),
            new("p", 0.1 / 3.6, Math.Sqrt(0.35 / (3.6 * 3.6 * 4.6))),
            new("w", 0.922784, 0.628438),
        ]);
    }

    [Theory]
    [InlineData("auto", "mixture1")]
    [InlineData("auto", "integrated-population")]
    [InlineData("auto", "bivariate")]
    [InlineData("auto", "survival")]
    [InlineData("auto", "autologistic")]
    [InlineData("auto", "local-recruitment", true)]
    [InlineData("state", "mixture1")]
    public void A_restored_chain_on_more_threads_goes_on_alike_and_allocates_nothing(
        string sampler, string example, bool hasScratchThatGrows = false)
    {
        string folder = Repository.PathOf("examples", example);
        var syntax = Parser.Parse(File.ReadAllText(Path.Combine(folder, "model.bug")), "model.bug");
        var graph = Unroller.Unroll(syntax, DataCatalog.Read(Directory.GetFiles(folder, "data.*")));
        var posterior = Posterior.Compile(graph, Samplers[sampler], null);
        using IChain first = posterior.CreateChain(new(1, 1, 100)), second = posterior.CreateChain(new(1, 1, 100, Threads: 3));
        first.WarmUp(_ => { }, CancellationToken.None);
        using var saved = new MemoryStream();
        first.Save(new BinaryWriter(saved));
        saved.Position = 0;
        second.Restore(new BinaryReader(saved));

        double[] firstRow = new double[posterior.Monitored.Sum(variable => variable.Length)], secondRow = [.. firstRow];
        long Run(IChain chain, double[] row)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < 30; i++)
            {
                chain.Advance();
                chain.Read(row);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Run(first, firstRow);
        Run(second, secondRow);
        Assert.Equal(firstRow, secondRow);
        if (!hasScratchThatGrows)
        {
            Assert.Equal(0, Run(first, firstRow));
        }
    }

    [Fact]
    public void An_innovation_is_the_same_whether_or_not_its_indicator_is_monitored()
    {
        var model = Model.Parse("""
            model {
              x[1] <- 0
              for (t in 2:4) { w[t] ~ dbern(0.5); e[t] ~ dnorm(0, 1); x[t] <- x[t - 1] + 3 * w[t] + e[t] }
              for (t in 1:4) { y[t] ~ dnorm(x[t], 1) }
            }
            """);
        double[][] DrawsWith(params string[] monitor) =>
            model.Fit(new ModelData().With("y", [0, 2, 2, 6]), Short with { Monitor = monitor }).GetDraws("e[3]");
        Assert.Equal(DrawsWith("e", "w"), DrawsWith("e"));
    }

    [Fact]
    public void A_sum_over_hundreds_of_unknowns_is_sampled_rightly()
    {
        // The total has prior variance 600, and four measurements of variance 4 make its posterior normal.
        var model = Model.Parse("""
            model {
              for (i in 1:600) { e[i] ~ dnorm(0, 1) }
              total <- sum(e)
              for (j in 1:4) { y[j] ~ dnorm(total, 0.25) }
            }
            """);
        var options = Short with { Warmup = 10, Draws = 150, Monitor = ["total"] };
        var fit = model.Fit(new ModelData().With("y", [9, 11, 12, 8]), options);
        Reference.AssertAgrees(fit, [new("total", 10 * 600 / 601.0, Math.Sqrt(600 / 601.0))]);
    }

    [Fact]
    public void Data_that_no_values_make_possible_are_named()
    {
        var model = Model.Parse("""
            model {
              N[1] ~ dbin(0.9, 10)
              for (t in 2:3) { N[t] ~ dbin(0.9, N[t - 1]) }
              for (t in 1:3) { y[t] ~ dbin(0.5, N[t]) }
            }
            """);
        string message = Assert.Throws<InputException>(() => model.Fit(new ModelData().With("y", [3, 40, 2]), Short)).Message;
        Assert.Contains("y[2] = 40 is impossible", message, StringComparison.Ordinal);
        Assert.Contains("N[2] = ", message, StringComparison.Ordinal);
    }

    [Fact]
    public void Data_that_no_value_of_an_indicator_makes_possible_are_named()
    {
        var model = Model.Parse("model { for (i in 1:2) { z[i] ~ dbin(0.5, 5); y[i] ~ dbin(0.5, z[i]) } }");
        string message = Assert.Throws<InputException>(() => model.Fit(new ModelData().With("y", [2, 7]), Short)).Message;
        Assert.Contains("y[2] = 7 is impossible", message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_data_grid_asks_for_a_centre_when_the_model_does_not_show_one()
    {
        var model = Model.Load(Repository.PathOf("examples", "vans", "model.bug"));
        var data = ModelData.Load(Repository.PathOf("examples", "vans", "data.csv"));
        string Refusal(PmpmhSampler sampler) => Assert.Throws<InputException>(() => model.Describe(data, sampler)).Message;
        Assert.Contains("--centre", Refusal(new() { Grid = GridKind.Data }), StringComparison.Ordinal);
        Assert.Contains("'logy' is neither", Refusal(new() { Grid = GridKind.Data, Centre = "logy" }), StringComparison.Ordinal);
        Assert.Contains("'x' must be a scalar", Refusal(new() { SpanFactor = "x" }), StringComparison.Ordinal);
        Assert.Contains("overlap must be less than block", Refusal(new() { Overlap = 4 }), StringComparison.Ordinal);
    }
}
