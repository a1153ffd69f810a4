using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Moves;

public sealed class RatioFitTests
{
    private static readonly ParameterFit Rough = new(new ParameterScale[2], [1.3, -1.6], [0, 0], [1.4, 0.6, 0.6, 3]);

    [Fact]
    public void Ratios_of_densities_correct_a_rough_fit()
    {
        var fit = Fit(noise: 0).Fit!;
        double[] found = [.. fit.Scales.Select(scale => (int)scale), .. fit.Means, .. fit.Skewness, .. fit.Covariance];

        // The scales, the means, the skewnesses and the covariance.
        Assert.All(found.Zip([0, 0, 1, -2, 0, 0, 1, 1.6, 1.6, 4]), pair => Assert.Equal(pair.Second, pair.First, 0.3));
    }

    [Fact]
    public void Ratios_that_are_mostly_noise_leave_the_proposals_alone() => Assert.Null(Fit(noise: 3).Law);

    /// <summary>Means 1 and -2, sds 1 and 2, and a correlation of 0.8.</summary>
    private static double LogDensity(double[] point)
    {
        var (a, b) = (point[0] - 1, (point[1] + 2) / 2);
        return -((a * a) - (1.6 * a * b) + (b * b)) / (2 * 0.36);
    }

    private static RatioFit Fit(double noise)
    {
        var graph =
            RewriteList.KeepingStates.Factorise(TestModel.Unroll("a ~ dnorm(0, 1); b ~ dnorm(0, 1); y ~ dnorm(a * b, 1)", "y=1"));
        var (block, random) = (new ParameterBlock([.. graph.Unknowns], 0, 2), new RandomStream(1));
        block.Fit(Rough, Rough);
        var fit = new RatioFit(block);
        double[] from = [1, -2];
        for (int step = 0; step < 300; step++)
        {
            var to = new double[2];
            block.DrawFitted(random, from, correlation: 0, to);
            double logRatio = LogDensity(to) - LogDensity(from);
            double logChance = Math.Min(0, logRatio + block.LogDensityFitted(from) - block.LogDensityFitted(to));
            fit.Add(from, to, logRatio + (noise * random.Normal()), logChance);
            from = random.Accepts(logChance) ? to : from;
        }

        fit.Refit();
        return fit;
    }
}
