using PointMass.Distributions;
using PointMass.Numerics;

namespace PointMass.Tests.Distributions;

public class DrawTests
{
    private static readonly double[] Levels = [0.001, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999];

    [Fact]
    public void Draws_follow_the_distribution_function() => Assert.All(DensityTests.EveryLaw(), example =>
        AssertFollows(example.Law, example.Arguments, example.Law is TruncatedLaw or HypergeometricLaw ? 3000 : 100_000, Levels));

    [Theory]
    [InlineData("dpois", 1e9)]
    [InlineData("dbin", 2e-8, 1e10)]
    [InlineData("dbin", 0.5, 1e9)]
    public void Huge_counts_follow_it_too(string name, params double[] arguments) =>
        AssertFollows(Laws.Find(name)!.Law, arguments, 100_000, Levels);

    [Theory]
    [InlineData("dnorm", 0.0, 1.0)]
    [InlineData("dexp", 1.0)]
    public void The_ziggurats_are_right_in_their_layers_and_tails(string name, params double[] arguments) => AssertFollows(
        Laws.Find(name)!.Law, arguments, 10_000_000, [1e-5, 1e-4, .. Levels, 0.45, 0.55, 1 - 3e-4, 1 - 1e-4, 1 - 1e-5]);

    [Fact]
    public void The_top_layer_of_each_ziggurat_has_the_area_of_the_base()
    {
        Check(Ziggurat.NormalEdges, Ziggurat.NormalHeights);
        Check(Ziggurat.ExponentialEdges, Ziggurat.ExponentialHeights);

        static void Check(double[] edges, double[] heights) =>
            Assert.Equal(edges[0] * heights[1], edges[^2] * (1 - heights[^2]), 1e-11);
    }

    [Fact]
    public void Drawing_allocates_nothing() => Assert.All(DensityTests.EveryLaw(), example =>
    {
        var random = new RandomStream(1);
        DrawMany();
        long before = GC.GetAllocatedBytesForCurrentThread();
        DrawMany();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());

        void DrawMany()
        {
            for (int i = 0; i < 100; i++)
            {
                example.Law.Draw(random, example.Arguments);
            }
        }
    });

    private static void AssertFollows(Law law, double[] arguments, int count, double[] levels)
    {
        // Draws that would underflow, or round to 1, are kept inside the support, so cuts there say nothing.
        double[] cuts = [.. levels.Select(p => law.Quantile(p, arguments))
            .Where(cut => law.IsDiscrete || (Math.Abs(cut) > RandomStream.Tiny && Math.Abs(cut - 1) > 1e-12))];
        Assert.NotEmpty(cuts);
        var below = new int[cuts.Length];
        var random = new RandomStream(1);
        for (int i = 0; i < count; i++)
        {
            double x = law.Draw(random, arguments);
            for (int k = 0; k < cuts.Length; k++)
            {
                below[k] += x <= cuts[k] ? 1 : 0;
            }
        }

        for (int k = 0; k < cuts.Length; k++)
        {
            double p = law.Cdf(cuts[k], arguments);
            Assert.True(
                Math.Abs(below[k] - count * p) <= 5 * Math.Sqrt(count * p * (1 - p)),
                $"{law.Name}({string.Join(", ", arguments)}): {below[k]} draws up to {cuts[k]}, not {count * p}");
        }
    }
}
