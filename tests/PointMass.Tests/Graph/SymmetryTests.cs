using PointMass.Initialisation;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;

namespace PointMass.Tests.Graph;

/// <summary>Which sign flips and swaps of labels are read from a model.</summary>
public sealed class SymmetryTests
{
    private const string Data = "y=1.2,-0.3,2.5,3.1,-2.2,4.5";

    [Fact]
    public void Each_factor_flips_with_its_loadings_but_for_the_one_held_positive() => Assert.Equal(
        ["L[2,1] L[3,1] f[1,1] f[2,1]", "L[3,2] f[1,2] f[2,2]"],
        ImagesOf("""
            L[1, 2] <- 0
            for (k in 1:2) {
              L[k, k] ~ dnorm(0, 1) T(0, ); phi[k] ~ dunif(-1, 1)
              for (i in (k + 1):3) { L[i, k] ~ dnorm(0, 1) }
              f[1, k] ~ dnorm(0, 1 - phi[k]^2); f[2, k] ~ dnorm(phi[k] * f[1, k], 1)
            }
            for (t in 1:2) { for (i in 1:3) { y[3 * (t - 1) + i] ~ dnorm(1 + inprod(L[i, ], f[t, ]), 1) } }
            """).Select(image => image.Moved));

    [Theory]
    [InlineData("a ~ dnorm(0, 1); b ~ dnorm(0, 1); for (t in 1:6) { y[t] ~ dnorm(a + b * t, 1) }")]
    [InlineData("s ~ dunif(0, 2); for (t in 1:6) { e[t] ~ dnorm(0, 1); y[t] ~ dnorm(s * e[t], 1) }")]
    [InlineData("a ~ dnorm(0, 1); for (t in 1:6) { x[t] ~ dnorm(0, 1); y[t] ~ dnorm(a * x[t] + exp(x[t]), 1) }")]
    [InlineData(
        "for (k in 1:2) { m[k] ~ dnorm(0, 1) }; for (t in 1:6) { z[t] ~ dbern(0.1); y[t] ~ dnorm(m[1] + z[t] * m[2], 1) }")]
    public void A_model_without_a_symmetry_has_no_image(string text) => Assert.Empty(ImagesOf(text));

    [Theory]
    [InlineData("p ~ dunif(0, 1); for (t in 1:6) { z[t] ~ dbern(p); y[t] ~ dnorm(m[z[t] + 1], 1) }", 2)]
    [InlineData("w[1:3] ~ ddirch(c(1, 1, 1)); for (t in 1:6) { z[t] ~ dcat(w[]); y[t] ~ dnorm(m[z[t]], 1) }", 3)]
    [InlineData("w[1:3] ~ ddirch(c(1, 1, 1)); for (t in 1:6) { y[t] ~ dnormmix(m[], c(1, 1, 1), w[]) }", 3)]
    [InlineData("s[1:3] <- sort(m); for (t in 1:6) { z[t] ~ dcat(c(1, 2, 3)); y[t] ~ dnorm(s[z[t]], 1) }", 3)]
    [InlineData(
        """
        for (k in 1:3) { P[k, 1:3] ~ ddirch(c(1, 1, 1)) }
        z[1] ~ dcat(c(1, 1, 1)); for (t in 2:6) { z[t] ~ dcat(P[z[t - 1], ]) }
        for (t in 1:6) { y[t] ~ dnorm(m[z[t]], 1) }
        """, 3)]
    [InlineData(
        """
        for (k in 1:3) { b[k] ~ dnorm(0, 1) }
        for (t in 1:6) { z[t] ~ dcat(c(1, 1, 1)); y[t] ~ dnorm(m[z[t]] + b[1] * t + b[2] * t^2 + b[3] / t, 1) }
        """, 3)]
    public void Neighbouring_labels_swap_exactly_under_equal_priors(string text, int labels)
    {
        var images = ImagesOf($"for (k in 1:{labels}) {{ m[k] ~ dnorm(0, 0.1) }}\n{text}");

        Assert.Equal(labels - 1, images.Count);
        Assert.All(images, image => Assert.Equal(0, image.Gain, 1e-6));
    }

    private static List<(string Moved, double Gain)> ImagesOf(string text)
    {
        var plan = SamplerPlan.Compile(TestModel.Unroll(text, Data), new AutoSampler());
        var state = new ChainState(plan.Graph.NewValues(), new RandomStream(1), new WorkerPool(1));
        Assert.True(ColdStart.TryRun(new MoveFactory(plan.Registry, threads: 1), state, null, CancellationToken.None));
        return plan.Structure.Symmetries.At(state.Values).ConvertAll(image =>
            (string.Join(' ', image.Symmetry.Slots.Select(plan.Graph.Nodes.NameOf).Order(StringComparer.Ordinal)), image.Gain));
    }
}
