using System.Globalization;
using PointMass.Diagnostics;
using PointMass.Numerics;

namespace PointMass.Tests.Diagnostics;

public sealed class SummaryTests
{
    public static TheoryData<string> PosteriorValues =>
        [.. File.ReadLines(Repository.PathOf("tests", "PointMass.Tests", "Diagnostics", "posterior-values.csv")).Skip(1)];

    [Theory]
    [MemberData(nameof(PosteriorValues))]
    public void Every_figure_is_that_of_Rs_posterior_package(string line)
    {
        string[] fields = line.Split(',');
        double[] numbers = [.. fields.Skip(1).Select(field => double.Parse(field, CultureInfo.InvariantCulture))];
        (int chains, int draws) = ((int)numbers[0], (int)numbers[1]);

        NodeSummary node = Summarise(Series(fields[0], chains, draws, numbers[2]), chains)!;

        double[] ours =
        [
            node.Mean, node.Sd, node.Mcse, node.Lower95, node.Lower50, node.Median, node.Upper50, node.Upper95, node.RHat,
            node.BulkEss, node.TailEss,
        ];
        Assert.Equal(
            numbers[3..], ours, (expected, actual) =>
                expected.Equals(actual) || Math.Abs(expected - actual) <= 1e-7 * Math.Abs(expected));
    }

    [Fact]
    public void Sorting_and_folding_agree_with_the_frameworks_sort()
    {
        var random = new RandomStream(1);
        Func<double>[] kinds =
        [
            random.Normal, () =>
                random.Below(3), () => Math.Exp(100 * random.Normal()), () => random.Below(50) == 0 ? 1e12 : random.Uniform(),
            () => random.Below(9) * double.Epsilon, () => -random.Exponential(),
        ];
        var sorted = new SortedDraws(3000);
        for (int trial = 0; trial < 300; trial++)
        {
            double[] draws =
                [.. Enumerable.Range(0, 2 + random.Below(trial % 5 == 0 ? 2998 : 30)).Select(_ => kinds[trial % kinds.Length]())];
            sorted.Sort(draws, draws.Min(), draws.Max());
            Assert.Equal(draws.Order(), sorted.Values.ToArray());
            Assert.Equal(draws.Order(), sorted.Places.ToArray().Select(place => draws[place]));

            double median = sorted.Quantile(0.5);
            double[] distances = sorted.Fold(median, out ReadOnlySpan<int> places).ToArray();
            Assert.Equal(draws.Select(draw => Math.Abs(draw - median)).Order(), distances);
            Assert.Equal(distances, places.ToArray().Select(place => Math.Abs(draws[place] - median)));
            Assert.Equal(Enumerable.Range(0, draws.Length), places.ToArray().Order());
        }
    }

    [Fact]
    public void An_undefined_element_has_no_summary_and_an_infinite_draw_leaves_it_blank()
    {
        Assert.Null(Summarise([double.NaN, double.NaN, double.NaN, double.NaN], 1));
        Assert.Equal(double.NaN, Summarise([1, 2, double.PositiveInfinity, 3, 4, 5], 1)!.Mean);
    }

    [Fact]
    public void Chains_stuck_at_different_values_have_an_infinite_rhat() =>
        Assert.Equal(double.PositiveInfinity, Summarise([.. Enumerable.Repeat(0.1, 50), .. Enumerable.Repeat(0.7, 50)], 2)!.RHat);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Chains_too_short_to_split_still_have_a_mean(int draws)
    {
        NodeSummary node = Summarise([.. Enumerable.Range(0, 2 * draws).Select(i => (double)i)], 2)!;
        Assert.Equal((draws - 0.5, double.NaN), (node.Mean, node.RHat));
    }

    private static NodeSummary? Summarise(double[] draws, int chains) =>
        new ColumnSummariser(chains, draws.Length / chains, ColumnSummariser.ScoresFor(chains, draws.Length / chains)).Summarise(
            "a", "a", draws);

    /// <summary>The series of posterior-values.R, bit for bit.</summary>
    private static double[] Series(string shape, int chains, int draws, double correlation)
    {
        double[] x = new double[chains * draws];
        long state = 12345;
        double a = 0;
        for (int i = 0; i < x.Length; i++)
        {
            int chain = (i / draws) + 1;
            state = state * 16807 % 2147483647;
            a = (correlation * (i % draws == 0 ? 0 : a)) + ((state / 2147483647.0) - 0.5);
            x[i] = shape switch
            {
                "apart" => a + (0.2 * chain),
                "spread" => a * chain,
                "counts" => Math.Floor(4 * a),
                "rare" => a > 0.5 ? 1 : 0,
                "sticky" => i % draws > 0 && state % 3 > 0 ? x[i - 1] : a,
                "heavy" => 1 / (a * a * a),
                "high" => 1024 + (a / 1024),
                "constant" => 2.5,
                _ => a,
            };
        }

        return x;
    }
}
