using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Inference;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Inference;

/// <summary>
/// Holds every filter, through the one interface, against the Kalman filter, the forward algorithm and quadrature.
/// </summary>
public sealed class StateFilterTests
{
    private const int Runs = 4000;
    private const double Errors = 5;

    private const string Linear = """
        x[1] ~ dnorm(0, 0.25)
        for (t in 2:6) { x[t] ~ dnorm(0.3 + 0.9 * x[t - 1], 1) }
        for (t in 1:6) { y[t] ~ dnorm(x[t], 2) }
        """;

    private const string Regimes = """
        z[1] ~ dbern(0.3)
        for (t in 2:6) { z[t] ~ dbern(0.2 + 0.7 * z[t - 1]) }
        for (t in 1:6) { y[t] ~ dnorm(1 + 2 * z[t], 2) }
        """;

    private const string Data = "y=1.2,0.3,2.5,3.1,2.2,4.5";

    private static readonly double[] Y = TestModel.Numbers(Data[2..]);

    private readonly RandomStream random = new(1);

    [Theory]
    [InlineData("Gaussian", 1e-6)]
    [InlineData("grid", 1e-3)]
    public void On_a_linear_model_the_likelihood_and_its_increments_are_those_of_the_Kalman_filter(string kind, double tolerance)
    {
        var (filter, graph) = FilterOf(kind, Linear);
        var increments = filter.Increments(graph.NewValues(), random);

        Assert.Equal(Kalman().Increments.Sum(), filter.LogLikelihood(graph.NewValues(), random), tolerance);
        Assert.Equal(Kalman().Increments, increments.Select(step => step.LogLikelihood), (a, b) => Math.Abs(a - b) < tolerance);
    }

    [Fact]
    public void On_regimes_the_grid_is_the_forward_algorithm()
    {
        var (filter, graph) = FilterOf("grid", Regimes);
        var increments = filter.Increments(graph.NewValues(), random).Select(step => step.LogLikelihood);

        Assert.Equal(Accuracy.Exact, filter.Accuracy);
        Assert.Equal(Forward().Sum(), filter.LogLikelihood(graph.NewValues(), random), 1e-4);
        Assert.Equal(Forward(), increments, (a, b) => Math.Abs(a - b) < 1e-4);
    }

    [Theory]
    [InlineData("guided", Linear)]
    [InlineData("bootstrap", Linear)]
    [InlineData("bootstrap", Regimes)]
    public void A_particle_filter_is_unbiased_up_to_every_time(string kind, string model)
    {
        var (filter, graph) = FilterOf(kind, model);
        double[] exact = model == Linear ? Kalman().Increments : Forward();
        var runs = Enumerable.Range(0, Runs).Select(_ => filter.Increments(graph.NewValues(), random)).ToList();

        for (int time = 1; time <= exact.Length; time++)
        {
            AssertMean(1, runs.Select(run => Math.Exp(run.Take(time).Sum(step => step.LogLikelihood) - exact[..time].Sum())));
        }
    }

    [Theory]
    [InlineData("Gaussian")]
    [InlineData("grid")]
    [InlineData("guided")]
    [InlineData("bootstrap")]
    public void Each_step_takes_in_one_observation_and_weighted_draws_have_the_smoothed_mean(string kind)
    {
        var (filter, graph) = FilterOf(kind, Linear);
        var (values, (increments, lastMean)) = (graph.NewValues(), Kalman());
        var observed = filter.Increments(values, random).Select(step =>
            step.Factors.Select(graph.NodeOf).Where(node => graph.UnknownAt(node) is null).Select(graph.Nodes.NameOf).Single());
        var draws = Enumerable.Range(0, Runs)
            .Select(_ =>
                (Weight: Math.Exp(filter.DrawStates(values, random) - increments.Sum()), Last: values[graph.Nodes.Node("x[6]")]))
            .ToList();

        Assert.Equal(Enumerable.Range(1, 6).Select(time => $"y[{time}]"), observed);
        AssertMean(1, draws.Select(draw => draw.Weight));
        AssertMean(lastMean, draws.Select(draw => draw.Weight * draw.Last));
    }

    /// <summary>The counts are negative binomial, and the approximation is made on the log of each rate.</summary>
    [Fact]
    public void Weights_correct_the_approximation_of_bounded_states()
    {
        var (filter, graph) = FilterOf(
            "Gaussian", "for (t in 1:14) { x[t] ~ dgamma(6, 2); y[t] ~ dpois(x[t]) }",
                $"y={string.Join(',', Enumerable.Range(4, 14))}");
        var (values, exact) =
            (graph.NewValues(), Enumerable.Range(4, 14).Sum(count => NegativeBinomial.PMFLn(6, 2 / 3.0, count)));
        Array.Fill(((GaussianFilter)filter).Start, 1.5);
        double approximate = filter.LogLikelihood(values, random);

        Assert.Equal(exact, approximate, 0.15);
        Assert.Equal(approximate, filter.Increments(values, random).Sum(step => step.LogLikelihood), 0.02);
        AssertMean(1, Enumerable.Range(0, Runs).Select(_ => Math.Exp(filter.DrawStates(values, random) - exact)));
    }

    /// <summary>One observation reads only a parameter, and one reads nothing.</summary>
    [Theory]
    [InlineData(Linear)]
    [InlineData(Regimes)]
    public void The_likelihood_has_all_the_data_and_none_of_the_priors(string states)
    {
        var nodes = TestModel.Unroll($"{states}\nrate ~ dgamma(3, 1); k ~ dpois(rate); w ~ dnorm(0, 1)", $"{Data}; k=2; w=0.7");
        var plan = SamplerPlan.Compile(nodes, new AutoSampler());
        var filter = plan.Structure.Field is { } field ? new GaussianFilter(plan.Model, field, isUnconstrained: true) : null;
        double[] values = plan.Graph.NewValues();
        values[nodes.Node("rate")] = 1.7;

        Assert.Equal(
            (states == Linear ? Kalman().Increments : Forward()).Sum() + Poisson.PMFLn(1.7, 2) + Normal.PDFLn(0, 1, 0.7),
            new Likelihood(plan.Model, filter).LogAt(values, random), 1e-9);
    }

    private static void AssertMean(double expected, IEnumerable<double> draws)
    {
        var (mean, sd) = draws.MeanStandardDeviation();
        Assert.Equal(expected, mean, 1e-9 + (Errors * sd / Math.Sqrt(Runs)));
    }

    private static (double[] Increments, double LastMean) Kalman()
    {
        var (mean, variance, filtered) = (0.0, 4.0, 0.0);
        double[] increments = Array.ConvertAll(Y, seen =>
        {
            double increment = Normal.PDFLn(mean, Math.Sqrt(variance + 0.5), seen), gain = variance / (variance + 0.5);
            filtered = mean + (gain * (seen - mean));
            (mean, variance) = (0.3 + (0.9 * filtered), (0.81 * variance * (1 - gain)) + 1);
            return increment;
        });
        return (increments, filtered);
    }

    private static double[] Forward()
    {
        double chance = 0.3;
        return Array.ConvertAll(Y, seen =>
        {
            double high = chance * Normal.PDF(3, Math.Sqrt(0.5), seen), total =
                high + ((1 - chance) * Normal.PDF(1, Math.Sqrt(0.5), seen));
            chance = 0.2 + (0.7 * high / total);
            return Math.Log(total);
        });
    }

    private static (IStateFilter Filter, FactorGraph Graph) FilterOf(string kind, string text, string data = Data)
    {
        var graph = RewriteList.KeepingStates.Factorise(TestModel.Unroll(text, data));
        var model = new CompiledGraph(graph, new RoutineCache(Hardware.Width));
        var plan = new SamplerPlan(model, new AutoSampler(), null);
        return (kind switch
        {
            "Gaussian" => new GaussianFilter(model, plan.Structure.Field, isUnconstrained: true),
            "grid" => OnGrid(model, plan.Structure.Layers.Single()),
            "guided" => Guided(model, plan.Registry.Get<MarginalFamily>().Targets!.Plan),
            _ => new BootstrapFilter(
                model, new ParticlePlan(graph, graph.Unknowns), new() { Particles = 20, ResampleBelow = 0.5 }),
        }, graph);
    }

    private static GuidedFilter Guided(CompiledGraph model, GuidedPlan plan)
    {
        double[] ones = Array.ConvertAll(plan.States, _ => 1.0);
        return new GuidedFilter(model, plan, new LinearGuide(model, plan, new ReferencePath(ones, ones)), particles: 16);
    }

    private static GridFilter OnGrid(CompiledGraph model, GridLayer layer)
    {
        bool isReal = layer.Categories == 0;
        ILatticePlacement placement =
            isReal ? new LearnedPlacement(layer.Layer.Slots, false) : new CategoryPlacement(layer.Sites);
        var filter = new GridFilter(model, new Grid(layer.Layer, placement, isReal ? 48 : 2, Precision.Double));
        for (int site = 0; site < layer.Sites.Length; site++)
        {
            filter.Lattice.Place(site, isReal ? -5 : 0, 0, isReal ? 0.3 : 1);
        }

        return filter;
    }
}
