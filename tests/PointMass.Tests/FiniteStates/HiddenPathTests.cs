using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Tests.Generated;
using PointMass.Tests.Graph;

namespace PointMass.Tests.FiniteStates;

/// <summary>A path that looks negligible from one end of a row may be the one that matters.</summary>
public class HiddenPathTests
{
    private const string Mixture = "dnormmix(c(N[i, t], N[i, t]), c(2, 1 / 40000), c(0.95, 0.05))";

    /// <summary>The last datum calls for the early state, which the data before it rule out far more strongly.</summary>
    [Fact]
    public void An_outlier_after_an_absorbing_state_does_not_hide_the_true_path() => AssertSummedRightly(
        """
        u ~ dunif(0, 10)
        for (i in 1:2) {
          z[i, 1] <- 0
          for (t in 2:6) { z[i, t] ~ dbern(z[i, t - 1] + (1 - z[i, t - 1]) * 0.3) }
          for (t in 1:6) { y[i, t] ~ dnorm(u * z[i, t], 100) }
        }
        """,
        $"y=2x6:{Repeated(2, 0, 4.2, 4.1, 4.3, 4.2, -0.1)}");

    /// <summary>In turn: a second mode of the likelihood; one of the law of arrivals; and arrivals that start far out.</summary>
    [Theory]
    [InlineData("dpois(u)", Mixture, 45)]
    [InlineData("dcat(c(u, 1, rep(0, 37), 1e-9))", "dt(N[i, t], 100, 3)", 43)]
    [InlineData("dpois(u) T(20, )", "dnorm(N[i, t], 0.01)", 25)]
    public void An_irruption_in_the_last_year_is_in_the_sum(
        string arrivals, string observation, double last) => AssertSummedRightly(
        $$"""
        u ~ dunif(0, 10)
        for (i in 1:8) {
          N[i, 1] ~ dpois(3); S[i] ~ dbin(0.5, N[i, 1]); G[i] ~ {{arrivals}}; N[i, 2] <- S[i] + G[i]
          for (t in 1:2) { for (j in 1:12) { y[i, t, j] ~ {{observation}} } }
        }
        """,
        $"y=8x2x12:{string.Join(',', Enumerable.Repeat(Repeated(8, 3, last), 12))}");

    [Fact]
    public void Missing_every_animal_of_a_large_count_is_unlikely_but_possible() => AssertSummedRightly(
        """
        u ~ dunif(0, 10)
        for (i in 1:8) {
          N[i] ~ dpois(u) T(30, ); S[i] ~ dbin(0.99, N[i]); y[i] ~ dbern(1 - pow(0.1, N[i])); x[i] ~ dpois(S[i])
        }
        """,
        $"y={Repeated(8, 0)}; x={Repeated(8, 30)}");

    /// <summary>Its bound must not grow with the length of the row, or the chain would give the sum up.</summary>
    [Fact]
    public void A_long_row_of_weak_data_is_summed_within_the_tolerance()
    {
        var graph = TestModel.Unroll(
            """
            u ~ dunif(0, 10)
            for (i in 1:8) {
              N[i, 1] ~ dpois(8)
              for (t in 2:400) { S[i, t] ~ dbin(0.6, N[i, t - 1]); G[i, t] ~ dpois(u); N[i, t] <- S[i, t] + G[i, t] }
              for (t in 1:400) { y[i, t] ~ dpois(0.2 * N[i, t]) }
            }
            """,
            $"y=8x400:{Repeated(8, [.. Enumerable.Range(0, 400).Select(t => t * t % 5.0)])}");
        var model = MarginalTests.Compile(graph);
        double[] values = model.Graph.NewValues();
        values[graph.Node("u")] = 3;
        model.Settle(values);
        var filter =
            new TreeFilter(model.Graph.Stored.All.Select(model.Graph.Stored.BulkAt).OfType<TreeBlock>().Single(), model.Routines);
        filter.Value(values);
        Assert.InRange(Assert.Single(filter.Rows).Omitted, 0, TreePass.Tolerance);
    }

    private static string Repeated(int rows, params double[] series) =>
        string.Join(',', series.SelectMany(value => Enumerable.Repeat(FormattableString.Invariant($"{value}"), rows)));

    private static void AssertSummedRightly(string text, string data)
    {
        var graph = TestModel.Unroll(text, data);
        var model = MarginalTests.Compile(graph);
        int u = Assert.Single(model.Graph.Unknowns).Slot;
        var density = new LogFullConditional(model, [u]);
        var plain = new PlainSum(graph, node => node != u && graph.Nodes[node].Kind == NodeKind.Unknown, largestCount: 90);
        double Difference(double at)
        {
            double[] slots = model.Graph.NewValues(), values = graph.KnownValues();
            slots[u] = values[u] = at;
            model.Settle(slots);
            return density.Total(slots) - plain.At(values);
        }

        Assert.Equal(Difference(1), Difference(4.2), 1e-6);
    }
}
