using PointMass.Compilation;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Symbolic;
using PointMass.Tests.Calibration;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Particles;

/// <summary>Few particles show a bias best, for with many any conditional filter is nearly right.</summary>
public sealed class ParticleGibbsTests
{
    private const string Walk = """
        x[1] ~ dnorm(1, 1)
        for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], 1) }
        for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 1) }
        """;

    private const string WalkData = "y=0.5,1.8,NA,0.9,2.5";

    // Survivors and recruits, who are born two times after their parents are counted.
    private const string Counts = """
        S[1] ~ dbin(0.5, 2)
        R[1] ~ dbin(0.4, 1)
        R[2] ~ dbin(0.5, 2)
        for (t in 2:4) { S[t] ~ dbin(0.6, min(S[t - 1] + R[t - 1], 2)) }
        for (t in 3:4) { R[t] ~ dbin(0.1 + 0.2 * (S[t - 2] + R[t - 2]), 2) }
        for (t in 1:4) { y[t] ~ dpois(0.3 + S[t] + R[t]) }
        """;

    public static TheoryData<bool, Resampling, double> Variants { get; } = new()
    {
        { false, Resampling.Multinomial, 1 }, { false, Resampling.Systematic, 0.7 },
        { true, Resampling.Multinomial, 0.7 }, { true, Resampling.Systematic, 1 },
    };

    [Theory]
    [MemberData(nameof(Variants))]
    public void A_random_walk_with_a_gap_agrees_with_the_Kalman_smoother(bool ancestors, Resampling scheme, double threshold)
    {
        var sampler = new ParticleGibbsSampler { AncestorSampling = ancestors, Resampling = scheme, ResampleBelow = threshold };
        AssertSmoothed(Walk, sampler with { Particles = 3 });
    }

    [Fact]
    public void Levels_written_through_innovations_agree_with_the_Kalman_smoother() => AssertSmoothed(
        """
        x[1] ~ dnorm(1, 1)
        for (t in 2:5) {
          r[t] ~ dnorm(0, 4)
          x[t] <- x[t - 1] + 2 * r[t]
        }
        for (t in 1:5) { y[t] ~ dnorm(x[t], 1) }
        """,
        new ParticleGibbsSampler { Particles = 3 });

    [Theory]
    [InlineData(false, false, Resampling.Multinomial, 1)]
    [InlineData(false, true, Resampling.Systematic, 1)]
    [InlineData(true, false, Resampling.Multinomial, 1)]
    [InlineData(true, false, Resampling.Systematic, 0.8)]
    [InlineData(true, true, Resampling.Multinomial, 1)]
    public void Coupled_counts_with_a_lag_agree_with_enumeration(bool ancestors, bool inTurn, Resampling scheme, double threshold)
    {
        var sampler = new ParticleGibbsSampler { AncestorSampling = ancestors, SeriesInTurn = inTurn, Resampling = scheme };
        AssertEnumerated(Counts, "y=1,3,0,4", sampler with { Particles = 3, ResampleBelow = threshold }, "S", "R");
    }

    [Fact]
    public void A_panel_with_observations_of_two_states_agrees_with_enumeration() => AssertEnumerated(
        """
        for (i in 1:2) {
          z[i, 1] ~ dbern(0.4)
          for (t in 2:5) {
            z[i, t] ~ dbern(0.2 + 0.6 * z[i, t - 1])
            y[i, t] ~ dnorm(z[i, t] - z[i, t - 1], 2)
          }
        }
        """,
        "y=2x5:NA,NA,0.8,-0.4,0.1,0.3,-1,0.9,0.2,0",
        new ParticleGibbsSampler { Particles = 2 },
        "z");

    [Fact]
    public void A_series_that_feeds_a_stored_recursion_agrees_with_enumeration()
    {
        const string Model = """
            z[1] ~ dbern(0.5)
            m[1] <- z[1]
            for (t in 2:15) { z[t] ~ dbern(0.3 + 0.4 * z[t - 1]) }
            for (t in 2:15) { m[t] <- sqrt(0.5 * m[t - 1] + z[t]) }
            for (t in 1:15) { y[t] ~ dnorm(m[t], 2) }
            """;
        const string Data = "y=1,1.2,0.4,0.5,1.5,1.1,0.2,0.9,1.3,1,0.3,0.6,1.4,0.8,1";
        var sampler = new ParticleGibbsSampler { Particles = 12 };
        Assert.Contains("no ancestor sampling", Compile(Model, Data, sampler).Unknowns[0].Moves);
        AssertEnumerated(Model, Data, sampler, "z");
    }

    [Fact]
    public void Draws_from_a_mixture_and_a_log_normal_have_their_laws_means()
    {
        // The observations say nothing, so the posterior is the prior: steps have mean 0.25 * -1 + 0.75 * 1.
        var draws = Sample(
            """
            x[1] ~ dnorm(0, 1)
            u[1] ~ dlnorm(0, 4)
            for (t in 2:4) {
              x[t] ~ dnormmix(c(x[t - 1] - 1, x[t - 1] + 1), c(1, 4), c(1, 3))
              u[t] ~ dlnorm(log(u[t - 1]), 4)
            }
            y ~ dnorm(0 * (x[4] + u[4]), 1)
            """,
            "y=0",
            new ParticleGibbsSampler { Particles = 20 },
            "x",
            "u");
        double stepVariance = 1 + 0.25 + (0.75 / 4) - (0.5 * 0.5);
        AssertMean(1.5, draws, row => row[3]);
        AssertMean(1 + (3 * stepVariance), draws, row => Math.Pow(row[3] - 1.5, 2));
        AssertMean(Math.Exp(0.5), draws, row => row[7]);
    }

    [Fact]
    public void Effects_join_the_particles_only_if_they_drive_a_series()
    {
        var posterior = Compile(
            """
            S[1] ~ dpois(3)
            for (t in 2:15) { S[t] ~ dbin(0.6, S[t - 1] + G[t - 1]) }
            for (t in 1:15) {
              G[t] ~ dpois(2)
              p[t] ~ dunif(0, 1)
              y[t] ~ dbin(p[t], S[t] + G[t])
            }
            """,
            "y=2,3,1,4,2,2,3,5,1,0,2,3,4,2,1",
            new ParticleGibbsSampler());
        var drawn = posterior.Unknowns.Where(unknown => unknown.Moves.Contains("particle Gibbs"));
        Assert.Equal(["G", "S"], drawn.Select(unknown => unknown.Name).Order());
    }

    [Fact]
    public void Noise_is_standard_normal_and_uncorrelated()
    {
        var (noise, row) = (new NoiseSource(16, new RoutineCache(Hardware.Width)), new AlignedBuffer<double>(16));
        noise.Reseed(new RandomStream(1));
        double[][] draws = [.. Enumerable.Range(0, 40_000).Select(_ =>
        {
            noise.WriteNormals(row.AddressOf(0));
            return row.Span.ToArray();
        })];
        foreach (double x in (double[])[-3, -1.5, -0.3, 0, 0.8, 2])
        {
            AssertMean(MathNet.Numerics.Distributions.Normal.CDF(0, 1, x), draws, z => z.Count(each => each < x) / 16.0);
        }

        // The variance of a sum shows correlation between lanes, and between the two halves of a row.
        AssertMean(16, draws, z => Math.Pow(z.Sum(), 2));
        AssertMean(1, draws, z => Math.Pow(z[0] * z[8], 2));
    }

    [Fact]
    public void A_restored_chain_on_more_threads_goes_on_alike_and_allocates_nothing()
    {
        var posterior = Compile(Counts, "y=1,3,0,4", new ParticleGibbsSampler());
        using var first = posterior.CreateChain(new(Seed: 1, Number: 1, Warmup: 20));
        using var second = posterior.CreateChain(new(Seed: 1, Number: 1, Warmup: 20, Threads: 2));
        first.WarmUp(_ => { }, default);
        using var saved = new MemoryStream();
        first.Save(new BinaryWriter(saved));
        saved.Position = 0;
        second.Restore(new BinaryReader(saved));
        double[] row = new double[8], other = new double[8];
        for (int i = 0; i < 20; i++)
        {
            second.Advance();
            long before = GC.GetAllocatedBytesForCurrentThread();
            first.Advance();
            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
            Assert.Equal(first.Read(row), second.Read(other));
            Assert.Equal(row, other);
        }
    }

    [Theory]
    [InlineData(
        """
        for (t in 1:20) { x[t] ~ dnorm(0, 1.0E-6) }
        for (t in 2:20) { zeros[t] ~ dpois(10 + (x[t] - x[t - 1])^2) }
        """,
        "zeros=0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0",
        "zeros or ones trick of zeros")]
    [InlineData(
        """
        a[1] <- 0
        b[1] <- 0
        for (t in 1:4) {
          q[t] ~ dnorm(0, 1)
          r[t] ~ dnorm(q[t], 1)
          a[t + 1] <- a[t] + r[t]
          b[t + 1] <- b[t] + q[t] + r[t]
          y[t] ~ dnorm(a[t + 1] * b[t + 1], 1)
        }
        """,
        "y=1,2,3,4",
        "defined through the others")]
    public void A_model_that_cannot_be_simulated_forward_is_told_why(string model, string data, string cause)
    {
        string message = Assert.Throws<InputException>(() => Compile(model, data, new ParticleGibbsSampler())).Message;
        Assert.StartsWith("m.bug:", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void A_custom_law_needs_its_distribution_function()
    {
        var model = Model.Parse($"model {{\n{Walk.Replace("dnorm(x[t - 1], 1)", "dstep(x[t - 1])")}\n}}")
            .With(new CustomLaw("dstep", 1, (x, from) => -Math.Abs(x - from[0]) - Math.Log(2)));
        var data = new ModelData().With("y", [1.0, 2, 3, 4]);
        Assert.Contains(
            "Give the law a Cdf", Assert.Throws<InputException>(() => model.Describe(data, new ParticleGibbsSampler())).Message);
    }

    [Theory]
    [InlineData(1, 1, "particles must be from 2")]
    [InlineData(10, 1.5, "must be from 0 to 1")]
    public void Options_out_of_range_are_refused(int particles, double threshold, string message)
    {
        var sampler = new ParticleGibbsSampler { Particles = particles, ResampleBelow = threshold };
        Assert.Contains(message, Assert.Throws<InputException>(() => Compile(Walk, WalkData, sampler)).Message);
    }

    private static Posterior Compile(string model, string data, SamplerOptions sampler, string[]? monitor = null) =>
        Posterior.Compile(TestModel.Unroll(model, data), sampler, monitor);

    private static double[][] Sample(string model, string data, SamplerOptions sampler, params string[] monitor)
    {
        var posterior = Compile(model, data, sampler, monitor);
        using var chain = posterior.CreateChain(new ChainSettings(Seed: 1, Number: 1, Warmup: 100));
        chain.WarmUp(_ => { }, default);
        return [.. Enumerable.Range(0, 15_000).Select(_ =>
        {
            var row = new double[posterior.Monitored.Sum(variable => variable.Length)];
            chain.Advance();
            chain.Read(row);
            return row;
        })];
    }

    private static void AssertMean(double expected, double[][] draws, Func<double[], double> statistic)
    {
        var mean = Estimate.Of(Array.ConvertAll(draws, row => statistic(row)));
        Assert.InRange(mean.Value, expected - (4.5 * mean.Error) - 1e-12, expected + (4.5 * mean.Error) + 1e-12);
    }

    private static void AssertSmoothed(string model, SamplerOptions sampler)
    {
        double[] y = TestModel.Numbers(WalkData[2..]), means = new double[y.Length], variances = new double[y.Length];
        for (int t = 0; t < y.Length; t++)
        {
            var (mean, variance) = t == 0 ? (1, 1) : (means[t - 1], variances[t - 1] + 1);
            double gain = variance / (variance + 1);
            (means[t], variances[t]) = double.IsNaN(y[t]) ? (mean, variance) : (mean + (gain * (y[t] - mean)), gain);
        }

        for (int t = y.Length - 2; t >= 0; t--)
        {
            double gain = variances[t] / (variances[t] + 1);
            means[t] += gain * (means[t + 1] - means[t]);
            variances[t] += gain * gain * (variances[t + 1] - variances[t] - 1);
        }

        double[][] draws = Sample(model, WalkData, sampler, "x");
        foreach (int t in Enumerable.Range(0, y.Length))
        {
            AssertMean(means[t], draws, x => x[t]);
            AssertMean(variances[t], draws, x => Math.Pow(x[t] - means[t], 2));
        }
    }

    /// <summary>Compares means and products of pairs with sums over all values: 0 to 2, or 0 and 1 for a lone series.</summary>
    private static void AssertEnumerated(string model, string data, SamplerOptions sampler, params string[] series)
    {
        var graph = TestModel.Unroll(model, data);
        int[] nodes = [.. series.SelectMany(name => graph.Find(name)!.Nodes)];
        int radix = series.Length + 1, count = nodes.Length;
        var logDensity = Expr.Sum([.. graph.Order.Where(node => graph.Nodes[node].Law is not null).Select(node =>
            Expr.Possible(graph.Nodes[node].Law!.LogDensity(Expr.Variable(node), graph.Nodes[node].Arguments)))]);
        var tape = new Tape(logDensity);
        double[] values = graph.KnownValues(), registers = new double[tape.Length];
        var outcomes = Enumerable.Range(0, (int)Math.Pow(radix, count)).Select(code =>
        {
            double[] states = [.. Enumerable.Range(0, count).Select(i => (double)(code / (int)Math.Pow(radix, i) % radix))];
            Array.ForEach([.. nodes.Index()], node => values[node.Item] = states[node.Index]);
            return (States: states, Weight: Math.Exp(tape.Run(graph.Compute(values), registers)));
        }).ToList();

        double[][] draws = Sample(model, data, sampler, series);
        double total = outcomes.Sum(outcome => outcome.Weight);
        foreach (var (i, lag) in Enumerable.Range(0, count).SelectMany(_ => (int[])[0, 1, 2], (i, lag) => (i, lag)))
        {
            double Statistic(double[] x) => lag == 0 ? x[i] : x[i] * x[(i + lag) % count];
            AssertMean(outcomes.Sum(outcome => outcome.Weight * Statistic(outcome.States)) / total, draws, Statistic);
        }
    }
}
