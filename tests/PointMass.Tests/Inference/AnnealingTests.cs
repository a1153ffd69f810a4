using PointMass.Graph;
using PointMass.Inference;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Inference;

/// <summary>The search for modes, on posteriors whose modes are known.</summary>
public sealed class AnnealingTests
{
    // A weight comes from 60 importance draws a peak, which are worth at least half as many independent ones.
    private static readonly double ErrorOfWeight = 5 * Math.Sqrt(0.25 / 60);

    [Theory]
    [InlineData(double.NegativeInfinity, double.PositiveInfinity)]
    [InlineData(0, 1000)]
    public void A_reference_law_draws_as_its_density_says(double lower, double upper)
    {
        const int Draws = 40_000;
        var random = new RandomStream(1);
        var law = new ReferenceLaw(
            new Unknown(0, 0, false, lower, upper), 1, [.. Enumerable.Range(0, 48).Select(_ => random.Normal())]);
        double[] draws = [.. Enumerable.Range(0, Draws).Select(_ => law.Draw(random))];

        Assert.All([(-9, -3), (-3, 0.9), (1.001, 1.1), (1.1, 20)], ((double From, double To) range) =>
        {
            double step = (range.To - range.From) / 20_000;
            double mass = Enumerable.Range(0, 20_000).Sum(i => step * Math.Exp(law.LogDensity(range.From + (step * (i + 0.5)))));
            Assert.Equal(
                mass, draws.Count(draw => draw > range.From && draw < range.To) / (double)Draws, 5 * Math.Sqrt(mass / Draws));
        });
    }

    /// <summary>
    /// The likelihood is the same at a = b = 2 and at a = b = -2, so the priors' odds there are those of the modes.
    /// </summary>
    [Fact]
    public void Modes_that_need_two_parameters_to_jump_are_found_with_their_weights()
    {
        var map = Search("a ~ dnorm(0.25, 1); b ~ dnorm(0, 1); y ~ dnorm(a * b, 400); d ~ dnorm(a - b, 400)", "y=4; d=0").Map!;

        Assert.Equal((2, false), (map.Modes, map.MayLackModes));
        Assert.Equal(1 / (1 + Math.Exp(-1)), map.Peaks.Where(peak => peak.Mean[0] > 0).Sum(peak => peak.Weight), ErrorOfWeight);
    }

    [Fact]
    public void A_rate_far_below_the_centre_of_its_prior_is_found()
    {
        var map = Search("rate ~ dunif(0, 1000); y ~ dpois(rate * 1.0E8)", "y=400").Map!;

        Assert.Equal(1, map.Modes);
        Assert.Equal(Math.Log(400 / 1e8 / 1000), map.Draw(new RandomStream(1)).Point[0], 5 / Math.Sqrt(400));
    }

    [Fact]
    public void Every_labelling_of_a_mixture_is_on_the_map()
    {
        var map = Search(
            "for (k in 1:3) { m[k] ~ dnorm(0, 0.01) }\nfor (i in 1:9) { z[i] ~ dcat(c(1, 1, 1)); y[i] ~ dnorm(m[z[i]], 25) }",
            "y=-4,-4.1,-3.9,0,0.1,-0.2,5,5.1,4.8").Map!;

        Assert.Equal((6, false), (map.Modes, map.MayLackModes));
    }

    [Theory]
    [InlineData("s ~ dunif(0, 3); x[1] ~ dnorm(0, 1); for (t in 2:6) { x[t] ~ dnorm(x[t - 1], pow(s, -2)) }", "Gaussian")]
    [InlineData("r ~ dunif(1, 2); x[1] ~ dpois(2); for (t in 2:6) { x[t] ~ dpois(r * x[t - 1]) }", "FewParticles")]
    public void The_states_are_summed_out_by_the_filter_that_suits_them(string states, string filter)
    {
        var found = Search(states + "\nfor (t in 1:6) { y[t] ~ dnorm(x[t], 0.05) }", "y=1,2,4,3,6,7");

        Assert.Equal((filter, 1), (found.Filter.ToString(), found.Map!.Modes));
    }

    [Fact]
    public void The_search_depends_on_the_seed_and_not_on_which_chain_makes_it()
    {
        double[] MeanOf(int seed, int chain) =>
            Search("a ~ dnorm(0, 1); y ~ dnorm(a, 1)", "y=1", seed, chain).Map!.Peaks[0].Mean;

        Assert.Equal(MeanOf(seed: 1, chain: 1), MeanOf(seed: 1, chain: 3));
        Assert.NotEqual(MeanOf(seed: 1, chain: 1), MeanOf(seed: 2, chain: 1));
    }

    private static SearchResult Search(string text, string data, int seed = 1, int chain = 1) =>
        SamplerPlan.Compile(TestModel.Unroll(text, data), new AutoSampler())
            .SearchFor(new ChainSettings(seed, chain, Warmup: 1000), CancellationToken.None);
}
