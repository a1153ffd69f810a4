using System.Runtime.CompilerServices;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// Draws a block's survivors and gains from their exact conditional, backwards in time through its <see cref="CountFilter"/>: the
/// counted individuals by their forward weights, and the uncounted from their Poisson and binomial laws. Not thread-safe.
/// </summary>
internal sealed class CountSampler(CountBlock block) : IRowSampler
{
    private readonly CountFilter filter = new(block);
    private readonly double[] weights = new double[block.MostWeights];
    private readonly int periodCount = block.Stages.Count(stage => stage.Counts is null);

    public IRowFilter Filter => filter;

    public void Draw(int distinct, BlockRow row, double[] slots, double[] values, RandomStream random) =>
        Draw((CountRow)row, distinct, slots, values, random);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(CountRow row, int lane, double[] slots, double[] values, RandomStream random)
    {
        int stage = block.Stages.Length, period = periodCount;
        var last = filter.Forward(stage);
        for (int m = 0; m < last.Length; m++)
        {
            weights[m] = last[m][lane];
        }

        int counted = Weights.Draw(random, weights.AsSpan(0, last.Length));
        double uncounted = random.Poisson(filter.MeanUncounted(stage)[lane]);
        while (--stage >= 0)
        {
            double mean = filter.MeanUncounted(stage)[lane];
            if (block.Stages[stage].Counts is { } counts)
            {
                int fresh = DrawFirstCounted(stage, lane, counted, counts[lane], mean, random);
                (counted, uncounted) = (counted - fresh, uncounted + fresh);
                continue;
            }

            double survival = slots[block.Stages[stage].Probabilities[lane]];
            double survivors =
                uncounted == 0 ? 0 : random.Binomial(uncounted, mean * survival / filter.MeanUncounted(stage + 1)[lane]);
            if (--period < row.Periods.Length)
            {
                Set(row.Periods[period].Survivors, counted + survivors, values);
                Set(row.Periods[period].Gains, uncounted - survivors, values);
            }

            counted += DrawCountedDeaths(stage, lane, counted, 1 - survival, random);
            uncounted = survivors + random.Poisson(mean * (1 - survival));
        }
    }

    private static void Set(int node, double value, double[] values)
    {
        if (node >= 0)
        {
            values[node] = value;
        }
    }

    /// <summary>How many of a visit's count had not been counted before, given how many have been counted after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int DrawFirstCounted(int stage, int lane, int counted, int count, double mean, RandomStream random)
    {
        var before = filter.Forward(stage);
        double ways = 1;
        for (int k = 0; k <= count; k++)
        {
            weights[k] = counted - k < before.Length ? ways * before[counted - k][lane] : 0;
            ways *= mean * (count - k) / ((k + 1.0) * Math.Max(1, counted - k));
        }

        return count == 0 ? 0 : Weights.Draw(random, weights.AsSpan(0, count + 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int DrawCountedDeaths(int stage, int lane, int survivors, double death, RandomStream random)
    {
        var before = filter.Forward(stage)[survivors..];
        double ways = 1;
        for (int k = 0; k < before.Length; k++)
        {
            weights[k] = ways * before[k][lane];
            ways *= death * (survivors + k + 1) / (k + 1);
        }

        return Weights.Draw(random, weights.AsSpan(0, before.Length));
    }
}
