using PointMass.Diagnostics;

namespace PointMass.Tests.Diagnostics;

public sealed class VerdictTests
{
    [Theory]
    [InlineData(1.002, 2000, Trust.Good)]
    [InlineData(1.02, 2000, Trust.Rough)]
    [InlineData(1.002, 300, Trust.Rough)]
    [InlineData(1.2, 2000, Trust.Unreliable)]
    [InlineData(1.002, 50, Trust.Unreliable)]
    public void A_parameter_is_held_to_the_usual_limits(double rhat, double ess, Trust expected)
    {
        Verdict verdict = Convergence.Judge([Node("sigma", rhat, ess), .. States(0)], 4, 1000);

        Assert.Equal(expected, verdict.Trust);
        Assert.Equal(expected != Trust.Good, verdict.SuggestedDraws > 1000);
        Assert.Contains(verdict.Findings, finding => finding.Contains("sigma", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(12, 1.015, Trust.Good)]
    [InlineData(300, 1.015, Trust.Rough)]
    [InlineData(1, 1.04, Trust.Rough)]
    [InlineData(1, 1.5, Trust.Unreliable)]
    public void A_few_states_of_thousands_may_miss_narrowly(int misses, double rhat, Trust expected) =>
        Assert.Equal(expected, Convergence.Judge([.. States(misses, rhat)], 4, 1000).Trust);

    [Fact]
    public void A_count_that_is_almost_always_one_value_raises_no_alarm()
    {
        NodeSummary rare = Node("w", 1.08, 30) with { IsInteger = true, Sd = 0.05 };
        NodeSummary indicator = Node("v", 1.001, 900) with { IsInteger = true, Sd = 0.5, TailEss = double.NaN };
        Assert.Equal(Trust.Good, Convergence.Judge([rare, indicator, .. States(0)], 4, 1000).Trust);
    }

    [Fact]
    public void Too_few_draws_or_no_movement_cannot_be_trusted()
    {
        Assert.Equal(Trust.Unreliable, Convergence.Judge([.. States(0)], 4, 5).Trust);
        Assert.Equal(Trust.Unreliable, Convergence.Judge([Node("a", double.NaN, double.NaN) with { Sd = 0 }], 4, 1000).Trust);
    }

    [Fact]
    public void A_target_asks_for_draws_in_proportion_and_says_when_it_is_missed()
    {
        NodeSummary[] nodes = [Node("sigma", 1.001, 1000)];
        Assert.Null(Convergence.DrawsNeeded(nodes, 1000, 1000));
        Assert.InRange(Convergence.DrawsNeeded(nodes, 1000, 3000)!.Value, 3000, 4000);
        Assert.Contains("3,000", Convergence.Judge(nodes, 4, 1000, 3000).Headline, StringComparison.Ordinal);
    }

    private static IEnumerable<NodeSummary> States(int misses, double rhat = 1) =>
        Enumerable.Range(1, 2000).Select(t => Node($"x[{t}]", t <= misses ? rhat : 1.001, 3000));

    private static NodeSummary Node(string name, double rhat, double ess) =>
        new(name, name.Split('[')[0]) { Mean = 0, Sd = 1, RHat = rhat, BulkEss = ess, TailEss = ess };
}
