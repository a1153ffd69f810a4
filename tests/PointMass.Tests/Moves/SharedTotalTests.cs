using MathNet.Numerics.Distributions;
using PointMass.Compilation;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Switches;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Moves;

/// <summary>Units that meet only in long sums, as unmarked animals do in a detector's count.</summary>
public sealed class SharedTotalTests
{
    private const int Units = 18;
    private const string Data = "at=0,1.5,3; y=2,0,1";

    /// <summary>The totals have a term that belongs to no unit, and each unit has a factor that ties its two states.</summary>
    internal static ExactPosterior Calls() =>
        new(Model("rate * (0.3 * reach + sum(h[, j]))"), Data, ["rate", "reach", "share", "z", "x"], FromPrior);

    [Fact]
    public void Sweeps_through_the_totals_keep_the_posterior()
    {
        var rig = new InvarianceRig("calls");
        var (reals, integers) = (rig.Structure.Sweep(SweepKind.Reals), rig.Structure.Sweep(SweepKind.Integers));

        Assert.NotNull(reals.Totals);
        Assert.Single(reals.Colours);
        Assert.Equal(["rate", "share", "z"], rig.Structure.VariablesOf(integers.Sites.Select(site => site.Unknown)).Order());
        Assert.All(rig.Offered("single-site"), rig.AssertInvariant);
    }

    [Theory]
    [InlineData("rate * sum(h[, j])", true)]
    [InlineData("0.1 + inprod(h[, j], z[])", true)]
    [InlineData("exp(rate + 0.1 * sum(h[, j]))", true)]
    [InlineData("z[1] + sum(h[, j])", true)]
    [InlineData("(1 + z[1]) * sum(h[, j])", false)]
    [InlineData("1 + prod(1 - h[, j])", false)]
    public void Totals_are_found_where_units_meet_in_nothing_else_and_keep_the_density(string mean, bool isFound)
    {
        var nodes = TestModel.Unroll(Model(mean), Data);
        var plan = SamplerPlan.Compile(nodes, new AutoSampler());
        var plain = SamplerPlan.Compile(nodes, new AutoSampler(), setup: new() { Switches = new(Mechanism.SharedTotals) });

        Assert.Equal(isFound, plan.Graph.Rewriting.Totals is not null);
        Assert.Equal(LogDensity(plain, StateOf(plain).Values), LogDensity(plan, StateOf(plan).Values), 1e-10);
    }

    /// <summary>At so short a reach, a total falls by a hundred decades when its nearest unit leaves.</summary>
    [Fact]
    public void A_total_keeps_its_digits_when_its_largest_term_leaves()
    {
        var plan = SamplerPlan.Compile(TestModel.Unroll(Model("1 / (1 + pow(sum(h[, j]), 0.002))"), Data), new AutoSampler());
        var (state, totals) = (StateOf(plan), plan.Graph.Rewriting.Totals!);
        int[] slots = [.. plan.Graph.Nodes.Find("z")!.Nodes];
        state.Values[plan.Graph.Nodes.Node("reach")] = 0.01;
        double before = LogDensity(plan, state.Values), change = 0;
        var running = new RunningTotals(plan.Model, totals, [slots]);

        running.BeginSweep(state.Values);
        state.Values[slots[0]] = state.Values[slots[9]] = state.Values[slots[^1]] = 0;
        running.BeginColour(state.Values, 0);
        for (int site = 0; site < Units; site++)
        {
            change += running.Try(state.Values, site);
            running.Decide(site, isAccepted: true);
        }

        double ofPriors = slots.Where(slot => state.Values[slot] == 0).Sum(slot =>
            Math.Log((1 / (0.5 * PlaceOf(slot - slots[0]) / 3)) - 1));
        Assert.Equal(LogDensity(plan, state.Values) - before, change + ofPriors, 1e-10);
        Assert.True(Math.Abs(change) > 0.01);
    }

    [Fact]
    public void A_start_is_found_when_the_prior_expects_no_units()
    {
        string text = Model("rate * sum(h[, j])").Replace("dunif(0, 1)", "dunif(0, 0.01)", StringComparison.Ordinal);
        var data = new ModelData().With("at", [0, 1.5, 3]).With("y", [2, 0, 1]);

        var fit = PointMass.Model.Parse($"model {{ {text}\n n <- sum(z) }}").Fit(data, new() { Seed = 1, Draws = 200 });

        Assert.InRange(fit["n"].Mean, 1, 4);
    }

    private static string Model(string mean) => $$"""
        rate ~ dunif(0.1, 1)
        reach ~ dunif(0.3, 1.2)
        share ~ dunif(0, 1)
        for (i in 1:{{Units}}) {
          x[i] ~ dunif(0, 3)
          z[i] ~ dbern(share * x[i] / 3)
          for (j in 1:3) { h[i, j] <- z[i] * exp(-((x[i] - at[j]) / reach)^2) }
        }
        for (j in 1:3) { y[j] ~ dpois({{mean}}) }
        """;

    private static (double[] Values, double Chance) FromPrior(Random random)
    {
        double rate = ContinuousUniform.Sample(random, 0.1, 1), reach = ContinuousUniform.Sample(random, 0.3, 1.2);
        double share = random.NextDouble();
        double[] x = [.. Enumerable.Range(0, Units).Select(_ => 3 * random.NextDouble())];
        double[] z = Array.ConvertAll(x, place => (double)Bernoulli.Sample(random, share * place / 3));
        double MeanAt(double at) =>
            rate * ((0.3 * reach) + z.Zip(x, (lives, place) => lives * Math.Exp(-Math.Pow((place - at) / reach, 2))).Sum());
        double likelihood = Poisson.PMF(MeanAt(0), 2) * Poisson.PMF(MeanAt(1.5), 0) * Poisson.PMF(MeanAt(3), 1);
        return ([rate, reach, share, .. z, .. x], likelihood / (Poisson.PMF(2, 2) * Poisson.PMF(1, 1)));
    }

    private static double PlaceOf(int unit) => 3 * (unit + 0.1) / Units;

    private static ChainState StateOf(SamplerPlan plan)
    {
        var (nodes, values) = (plan.Graph.Nodes, plan.Graph.NewValues());
        (values[nodes.Node("rate")], values[nodes.Node("reach")], values[nodes.Node("share")]) = (0.4, 0.7, 0.5);
        for (int unit = 0; unit < Units; unit++)
        {
            (values[nodes.Find("x")!.First + unit], values[nodes.Find("z")!.First + unit]) = (PlaceOf(unit), 1);
        }

        return new(values, new RandomStream(1), new WorkerPool(1));
    }

    /// <summary>Without the prior of the reach, which a test sets beyond its bounds.</summary>
    private static double LogDensity(SamplerPlan plan, double[] values)
    {
        plan.Model.Settle(values);
        int[] states = [.. plan.Structure.States.Select(state => state.Slot)];
        return new LogFullConditional(plan.Model, states).Total(values);
    }
}
