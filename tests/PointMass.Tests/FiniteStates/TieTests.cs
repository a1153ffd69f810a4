using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using PointMass.Adaptation;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Symbolic;
using PointMass.Tests.Graph;
using PointMass.Tests.Moves;
using PointMass.Tests.Sampling;

namespace PointMass.Tests.FiniteStates;

/// <summary>Rows that read each other through totals of their states.</summary>
public class TieTests
{
    /// <summary>Without warm-up the forecasts are poor, which must cost only time.</summary>
    [Theory]
    [InlineData("tied occupancy", 1000)]
    [InlineData("tied occupancy", 0)]
    [InlineData("tied counts", 1000)]
    [InlineData("tied counts", 0)]
    public void A_fit_has_the_posterior_of_the_model_with_its_ties(string name, int warmup)
    {
        var exact = ExactPosterior.Others[name];
        string[] monitored = [.. exact.Nodes.Select(node => exact.Graph.VariableOf(node).Name).Distinct()];
        var model = Model.Parse($"model {{ {exact.Text} }}");
        var data = exact.Data.Split("; ").Select(item => item.Split('='))
            .Aggregate(new ModelData(), (all, item) => all.With(item[0], TestModel.Numbers(item[1])));
        Assert.Contains(model.Describe(data).Unknowns, array => array.Reason.Contains("tie the rows", StringComparison.Ordinal));

        var fit = model.Fit(data, new FitOptions { Chains = 2, Warmup = warmup, Draws = 10_000, Seed = 1, Monitor = monitored });
        Reference.AssertAgrees(fit, exact.Nodes.Select((node, i) =>
        {
            var (mean, sd) = exact.Draws.Select(draw => draw[i]).MeanStandardDeviation();
            return new Reference(exact.Graph.NameOf(node), mean, sd, sd / Math.Sqrt(exact.Draws.Length));
        }));
    }

    [Fact]
    public void The_deviance_reads_the_totals_and_not_their_forecasts()
    {
        double[] y = [.. Enumerable.Range(0, 16).Select(i => i % 3 == 0 ? 1.0 : 0)];
        var options = new FitOptions { Chains = 1, Draws = 5, Seed = 1, Monitor = ["z", "m", "deviance"] };
        var fit = Model.Parse("""
            model {
              psi ~ dunif(0, 1); m <- mean(z[])
              for (i in 1:16) { z[i] ~ dbern(psi); y[i] ~ dbern(ilogit(z[i] + 2 * m - 2)) }
            }
            """).Fit(new ModelData().With("y", y), options);
        for (int draw = 0; draw < 5; draw++)
        {
            double[] z = [.. Enumerable.Range(1, 16).Select(i => fit.GetDraws($"z[{i}]")[0][draw])];
            double m = z.Average();
            double deviance = y.Zip(z, (seen, own) => 2 * Math.Log(1 + Math.Exp((1 - (2 * seen)) * (own + (2 * m) - 2)))).Sum();
            Assert.Equal(m, fit.GetDraws("m")[0][draw], 1e-9);
            Assert.Equal(deviance, fit.GetDraws("deviance")[0][draw], 1e-6);
        }
    }

    /// <summary>A forecast could rule out a path where a law has a threshold, or is valid for only some totals.</summary>
    [Theory]
    [InlineData("q * m[t - 1]", true)]
    [InlineData("1 - pow(1 - q, sum(z[, t - 1]))", true)]
    [InlineData("ifelse(z[i, t - 1], q, 1 - exp(-q * m[t - 1]))", true)]
    [InlineData("q * step(m[t - 1] - 0.5)", false)]
    [InlineData("max(0, m[t - 1] - q)", false)]
    [InlineData("2 * q * m[t - 1]", false)]
    public void Rows_are_untied_only_if_no_path_can_be_lost(string chance, bool isUntied)
    {
        var graph = TestModel.Unroll($$"""
            q ~ dunif(0, 1)
            for (t in 1:2) { m[t] <- mean(z[, t]) }
            for (i in 1:20) { z[i, 1] ~ dbern(0.5); for (t in 2:3) { z[i, t] ~ dbern({{chance}}) }; y[i] ~ dnorm(z[i, 3], 1) }
            """, $"y={string.Join(',', Enumerable.Repeat(0, 20))}");
        Assert.Equal(isUntied, RewriteList.All.Factorise(graph).Nodes.Ties is not null);
    }

    /// <summary>
    /// The counts read the total and no state of their own, so they stay ordinary factors. Given psi the total is nearly normal,
    /// and nearly linear in psi.
    /// </summary>
    [Fact]
    public void A_forecast_follows_the_mean_of_its_total_as_the_parameters_change()
    {
        var graph = TestModel.Unroll("""
            psi ~ dunif(0, 1); total <- sum(z[])
            for (i in 1:400) { z[i] ~ dbern(psi); w[i] ~ dnorm(z[i], 1.0E-8) }
            for (j in 1:8) { y[j] ~ dpois(exp(total / 100)) }
            """, $"w={string.Join(',', Enumerable.Repeat(0, 400))}; y=9,8,10,7,12,9,8,11");
        var plan = SamplerPlan.Compile(graph, new AutoSampler());
        var (forecast, values) = (plan.Graph.Nodes.Ties!.Forecast, plan.Graph.NewValues());
        values[forecast.Parameters[0]] = 0.45;
        new SaddlePoint(plan.Model).Fit([.. values]);
        foreach (double psi in new[] { 0.4, 0.45, 0.5 })
        {
            double[] weights = [.. Enumerable.Range(0, 401).Select(total =>
                Binomial.PMF(psi, 400, total) * Math.Exp((0.74 * (total - 200)) - (8 * Math.Exp(total / 100.0))))];
            values[forecast.Parameters[0]] = psi;
            Assert.Equal(weights.Select((weight, total) => weight * total).Sum() / weights.Sum(),
                forecast.Expressions[0].Evaluate(values), tolerance: 1);
        }
    }

    /// <summary>With one learning window and none for sizing, only the last window can judge the corrections.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_chain_whose_corrections_fail_gives_up_its_sums(bool onlyAtTheEnd)
    {
        // The data say that the total is exactly 2,000, which hardly any step or batch leaves as it is.
        string Each(Func<int, int> value) => string.Join(',', Enumerable.Range(0, 16).Select(value));
        var graph = TestModel.Unroll("""
            psi ~ dunif(0.49, 0.51); gap <- sum(z[]) / 2 - 1000
            for (i in 1:4000) { z[i] ~ dbern(psi) }
            for (j in 1:16) { y[j] ~ dpois(exp(x[j] * gap / 10 + 9)) }
            """, $"x={Each(j => j % 2 == 0 ? 1 : -1)}; y={Each(_ => 8103)}");
        var settings =
            onlyAtTheEnd ? new WarmupSettings { LearningWindowEnds = [0.45], TrialEnd = 1, SizingWindowEnds = [] } : new();
        var plan = SamplerPlan.Compile(graph, new AutoSampler(), setup: new() { Warmup = settings });
        var sampler = new ChainSampler(plan, new ChainState(plan.Graph.NewValues(), new RandomStream(1), new WorkerPool(1)));
        Assert.Equal("z", Assert.Single(sampler.WarmUp(new(1, 1, 300), _ => true, [], _ => { }, default)).Name);
        Assert.Equal(4001, plan.Reexpressed(["z"]).Graph.Unknowns.Count);
    }

    /// <summary>
    /// Only the square of b meets the data, so its sign follows the prior, in which the two modes differ by a factor of e.
    /// </summary>
    [Fact]
    public void A_tied_model_is_scanned_for_other_modes()
    {
        var model = Model.Parse("""
            model {
              psi ~ dunif(0, 1); b ~ dnorm(0.125, 1); w ~ dnorm(b * b, 4); m <- mean(z[])
              for (i in 1:16) { z[i] ~ dbern(psi); y[i] ~ dbern(ilogit(z[i] + 2 * m - 2)) }
            }
            """);
        var data = new ModelData().With("w", 16).With("y", [.. Enumerable.Range(0, 16).Select(i => i % 3 == 0 ? 1.0 : 0)]);
        Assert.Contains(model.Describe(data).Unknowns, array => array.Reason.Contains("tie the rows", StringComparison.Ordinal));

        var fit = model.Fit(data, new FitOptions { Chains = 2, Seed = 1, Monitor = ["b"] });

        double[] points = [.. Enumerable.Range(-1000, 2001).Select(i => 0.005 * i)];
        double[] weights = Array.ConvertAll(points, b => Normal.PDF(0.125, 1, b) * Normal.PDF(b * b, 0.5, 16));
        double mean = points.Zip(weights, (b, weight) => b * weight).Sum() / weights.Sum();
        double square = points.Zip(weights, (b, weight) => b * b * weight).Sum() / weights.Sum();
        Reference.AssertAgrees(fit, [new("b", mean, Math.Sqrt(square - (mean * mean)))]);
    }

    /// <summary>
    /// Each move that an untied model may use, with its correction. The rig gives parameters but no seeds, so the rows are first
    /// drawn again until they have forgotten the draw before.
    /// </summary>
    internal static IEnumerable<IMove> CorrectedMoves(InvarianceRig rig) =>
        from family in rig.Plan.Registry.Usable
        where family is not RedrawFamily
        from move in rig.Offered(family.Name).Take(1).ToList()
        select new Corrected(rig.Factory.Context.Ties!, move);

    private sealed class Corrected(TieCorrection ties, IMove move) : IMove
    {
        public double Work => 0;

        public AcceptanceCounts Step(ChainState state)
        {
            ties.Start(state.Values);
            for (int sweep = 0; sweep < 20; sweep++)
            {
                ties.Redraw(state);
            }

            return ties.Step(move, state);
        }
    }
}
