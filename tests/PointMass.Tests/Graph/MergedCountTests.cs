using MathNet.Numerics.Distributions;
using PointMass.Graph;
using PointMass.Tests.Sampling;

namespace PointMass.Tests.Graph;

public sealed class MergedCountTests
{
    private const string Colony = """
        model {
          rate ~ dunif(0, 3)
          young ~ dpois(2); came ~ dpois(rate); strays ~ dpois(0.5)
          pairs <- young + came + strays
          next ~ dpois(1 + pairs / 2)
          y[1] ~ dnorm(pairs, 1); y[2] ~ dnorm(next, 1)
          share <- came / (1 + pairs)
        }
        """;

    private static readonly ModelData Seen = new ModelData().With("y", [6, 3]);

    [Theory]
    [InlineData("y ~ dnorm(a + b, 1)", 2)]
    [InlineData("y ~ dnorm(exp(3 - a - b) + 2 * b + 2 * a + c, 1)", 2)]
    [InlineData("n <- c + b + a; y ~ dnorm(n, n + 1); z ~ dpois(a)", 3)]
    [InlineData("y ~ dnorm(a + 2 * b, 1)", 0)]
    [InlineData("y ~ dnorm(a + b, a + 1)", 0)]
    [InlineData("y ~ dnorm(a + b, 1 / (1 + a + c))", 0)]
    [InlineData("y ~ dnorm((a + b) * b, 1)", 0)]
    [InlineData("d ~ dpois(m) T(1, ); y ~ dnorm(a + d, 1)", 0)]
    [InlineData("d ~ dpois(m - 1); y ~ dnorm(a + d, 1)", 0)]
    public void Only_counts_that_are_seen_as_nothing_but_their_sum_are_merged(string rest, int parts)
    {
        var written = TestModel.Unroll($"m ~ dexp(1); a ~ dpois(m); b ~ dpois(2); c ~ dpois(m * m); {rest}", "y=1");

        Assert.Equal(parts, RewriteList.All.Factorise(written).Rewriting.StandIns.Count);
    }

    [Fact]
    public void A_fit_gives_the_posterior_of_each_part_and_the_evidence()
    {
        var fit = Model.Parse(Colony).Fit(Seen, new FitOptions { Seed = 1, Draws = 4000 });

        var points = (
            from rate in Enumerable.Range(0, 60).Select(i => (i + 0.5) / 20)
            from young in Enumerable.Range(0, 12)
            from came in Enumerable.Range(0, 12)
            from strays in Enumerable.Range(0, 7)
            let pairs = young + came + strays
            let onward = Enumerable.Range(0, 10).Sum(next => Poisson.PMF(1 + (pairs / 2.0), next) * Normal.PDF(next, 1, 3))
            let prior = Poisson.PMF(2, young) * Poisson.PMF(rate, came) * Poisson.PMF(0.5, strays) / 60
            let values = new[] { rate, young, came, strays, came / (1.0 + pairs) }
            select (Values: values, Weight: prior * Normal.PDF(pairs, 1, 6) * onward)).ToList();
        string[] names = ["rate", "young", "came", "strays", "share"];
        Reference.AssertAgrees(fit, [.. names.Select((name, i) =>
            Reference.OfWeighted(name, points.Select(point => (point.Values[i], point.Weight))))]);
        var evidence = fit.Evidence();
        Assert.Equal(Math.Log(points.Sum(point => point.Weight)), evidence.LogEvidence, 1e-3 + (5 * evidence.StandardError));
    }

    [Fact]
    public void Starting_values_of_the_parts_are_passed_on_to_their_sum()
    {
        var start = new ModelData().With("young", 1).With("came", 0.5).With("strays", 0);

        var refusal = Assert.Throws<InputException>(() => Model.Parse(Colony).Fit(Seen, new FitOptions { Initial = start }));

        Assert.Contains("must be part of a whole number", refusal.Message, StringComparison.Ordinal);
    }
}
