using PointMass.Compilation;
using PointMass.Initialisation;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Sampling;

public sealed class ScatterTests
{
    [Fact]
    public void A_slope_on_a_large_covariate_strays_less_than_the_intercept()
    {
        var graph = TestModel.Unroll(
            "a ~ dunif(-1, 1); b ~ dunif(-5, 5); for (t in 1:3) { y[t] ~ dpois(exp(a + b * x[t])) }", "y=1,2,0; x=-150,20,130");
        var plan = SamplerPlan.Compile(graph, new AutoSampler());
        var state = new ChainState(plan.Graph.NewValues(), new RandomStream(1), new WorkerPool(1));
        var exact = new LogFullConditional(plan.Model, [graph.Node("a"), graph.Node("b")]);
        var scatter = new Scatter(plan.Structure, new FirstGuess(plan.Structure, given: null), exact, state);

        var starts = Enumerable.Range(0, 50)
            .Select(_ => (LogDensity: scatter.Fill(reach: 1), A: state.Values[graph.Node("a")], B: state.Values[graph.Node("b")]))
            .ToList();

        Assert.All(starts, start => Assert.InRange(Math.Abs(start.B), 1e-9, 0.04));
        Assert.InRange(starts.Max(start => start.A) - starts.Min(start => start.A), 0.4, 1);
    }
}
