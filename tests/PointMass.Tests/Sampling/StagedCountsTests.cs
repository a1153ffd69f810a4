using MathNet.Numerics.Distributions;
using PointMass.Adaptation;
using PointMass.Initialisation;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Sampling;

/// <summary>Small counts in two stages at many sites, which cannot be summed out.</summary>
public sealed class StagedCountsTests
{
    private const int Sites = 12, Years = 5, Visits = 2;
    private const double Detection = 0.5;

    private static readonly string Text = $$"""
        lambda ~ dunif(0, 50); births ~ dunif(0, 50); arrivals ~ dunif(0, 50); phi ~ dunif(0, 1); p ~ dunif(0, 1)
        for (i in 1:{{Sites}}) {
          young[i, 1] ~ dpois(lambda)
          old[i, 1] ~ dpois(lambda)
          for (t in 2:{{Years}}) {
            young[i, t] ~ dpois(births * old[i, t - 1])
            stayed[i, t] ~ dbin(phi, young[i, t - 1] + old[i, t - 1])
            came[i, t] ~ dpois(arrivals)
            old[i, t] <- stayed[i, t] + came[i, t]
          }
          for (t in 1:{{Years}}) {
            for (j in 1:{{Visits}}) {
              y[((i - 1) * {{Years}} + t - 1) * {{Visits}} + j] ~ dbin(p, young[i, t])
              x[((i - 1) * {{Years}} + t - 1) * {{Visits}} + j] ~ dbin(p, old[i, t])
            }
          }
        }
        """;

    private readonly SamplerPlan plan = SamplerPlan.Compile(TestModel.Unroll(Text, Simulate()), new AutoSampler());

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_start_does_not_trade_detection_for_abundance(int seed)
    {
        var (_, state) = Start(seed);

        Assert.InRange(state.Values[plan.Graph.Nodes.Node("p")], Detection / 4, 1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Parameters_are_not_redrawn_over_and_over_from_the_same_counts(int seed)
    {
        var (factory, state) = Start(seed);
        var mix = plan.Strategy.WarmUp(factory, state, new WarmupClock(200, new(), _ => { }, CancellationToken.None)).Mix;
        double RateOf(string family) => mix.Turns.Where(turn => turn.Move.Spec.Family == family).Max(turn => turn.Rate);

        Assert.InRange(RateOf("slice") / RateOf("single-site"), 0, 2);
    }

    private static string Simulate()
    {
        var (random, y, x) = (new Random(1), new List<int>(), new List<int>());
        for (int site = 0; site < Sites; site++)
        {
            var (young, old) = (Poisson.Sample(random, 4), Poisson.Sample(random, 4));
            for (int visit = 0; visit < Years * Visits; visit++)
            {
                if (visit > 0 && visit % Visits == 0)
                {
                    (young, old) = (
                        old == 0 ? 0 : Poisson.Sample(random, 0.7 * old),
                        Binomial.Sample(random, 0.5, young + old) + Poisson.Sample(random, 0.6));
                }

                y.Add(Binomial.Sample(random, Detection, young));
                x.Add(Binomial.Sample(random, Detection, old));
            }
        }

        return $"y={string.Join(',', y)}; x={string.Join(',', x)}";
    }

    private (MoveFactory Factory, ChainState State) Start(int seed)
    {
        var factory = new MoveFactory(plan.Registry, threads: 1);
        var state = new ChainState(plan.Graph.NewValues(), new RandomStream(seed), new WorkerPool(1));
        Assert.True(ColdStart.TryRun(factory, state, null, CancellationToken.None));
        return (factory, state);
    }
}
