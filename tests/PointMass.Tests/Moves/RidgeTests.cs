using MathNet.Numerics.Distributions;
using PointMass.Moves;
using PointMass.Sampling;
using PointMass.Tests.Graph;
using PointMass.Tests.Sampling;

namespace PointMass.Tests.Moves;

/// <summary>NUTS along the curve on which a product of two rates is constant.</summary>
public sealed class RidgeTests
{
    /// <summary>
    /// Rates of every kind: bounded, positive, and behind either link, with a fixed prior or as a random effect.
    /// </summary>
    internal static ExactPosterior Products() => new("""
        phi ~ dunif(0, 1); p ~ dbeta(2, 2); size ~ dunif(0, 6); q ~ dgamma(3, 3); a ~ dnorm(0.5, 1); b ~ dnorm(0, 2)
        sigma ~ dunif(0.2, 1); e ~ dnorm(0, pow(sigma, -2)); logit(stay) <- a + e
        y[1] ~ dbin(phi * p, 4); y[2] ~ dpois(size * q); y[3] ~ dpois(stay * exp(b))
        """, "y=2,2,1", ["phi", "p", "size", "q", "a", "b", "sigma", "e"], random =>
    {
        double phi = random.NextDouble(), p = Beta.Sample(random, 2, 2), size = 6 * random.NextDouble();
        double q = Gamma.Sample(random, 3, 3), a = Normal.Sample(random, 0.5, 1), b = Normal.Sample(random, 0, Math.Sqrt(0.5));
        double sigma = ContinuousUniform.Sample(random, 0.2, 1), e = Normal.Sample(random, 0, sigma);
        double chance =
            Binomial.PMF(phi * p, 4, 2) * Poisson.PMF(size * q, 2) * Poisson.PMF(Math.Exp(b) / (1 + Math.Exp(-a - e)), 1);
        return ([phi, p, size, q, a, b, sigma, e], chance / (0.375 * 0.271 * 0.368));
    });

    /// <summary>Each pair is a follower and its partner. Most are no ridge of the posterior, which must not matter.</summary>
    [Theory]
    [InlineData("phi p, q size, b e", 1)]
    [InlineData("p e, size phi, b q", 0.6)]
    [InlineData("a phi, size q, p b", 1.4)]
    [InlineData("a b, phi size", -0.7)]
    public void It_keeps_the_posterior_along_any_ridge(string pairs, double exponent)
    {
        var rig = new InvarianceRig("products");
        var (forms, graph) = (rig.Structure.Forms, rig.Plan.Written);
        int[] positions = [.. Enumerable.Range(0, forms.Unknowns.Length)];
        var coordinates =
            new Coordinates(positions, [.. positions.Select(_ => Centring.NonCentred)], new double[positions.Length]);
        foreach (string pair in pairs.Split(", "))
        {
            Rate[] rates = [.. pair.Split(' ').Select(name => forms.Rates.Single(rate => rate.Slot == graph.Node(name)))];
            coordinates = coordinates.With(new Ridge(rates[0], rates[1], exponent, Width: 0.4), forms.Order);
        }

        var move = new NutsDesigner(rig.Plan.Model, forms, new CountRelaxation(rig.Plan.Model), new())
            .Build(coordinates, Metric.Diagonal([.. positions.Select(_ => 0.7)]));
        (move.StepSize, move.DeepestTree) = (0.4, 4);
        rig.AssertInvariant(move);
    }

    /// <summary>Given that two uniform numbers have the product w, the log of each is uniform between log w and 0.</summary>
    [Theory]
    [InlineData("phi ~ dunif(0, 1); p ~ dunif(0, 1)")]
    [InlineData("a ~ dlogis(0, 1); b ~ dlogis(0, 1); logit(phi) <- a; logit(p) <- b")]
    public void A_product_that_the_data_pin_is_found_and_followed_to_both_ends(string priors)
    {
        string text = $"model {{ {priors}; y ~ dbin(phi * p, 1e8) }}";
        var fit = Model.Parse(text).Fit(new ModelData().With("y", 2e7), new FitOptions { Seed = 1, Monitor = ["phi", "p"] });
        double mean = 0.8 / Math.Log(5), sd = Math.Sqrt((0.48 / Math.Log(5)) - (mean * mean));
        Reference.AssertAgrees(fit, [new("phi", mean, sd), new("p", mean, sd)]);

        using var chain =
            Posterior.Compile(TestModel.Unroll(text, "y=2e7"), new AutoSampler(), null).CreateChain(new(1, 1, 1000));
        chain.WarmUp(_ => { }, default);
        Assert.Contains("along a ridge", chain.Moves.Single(move => move.Name == "NUTS").Settings, StringComparison.Ordinal);
    }
}
