using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Compilation.CountSteps;
using Lane = System.Runtime.Intrinsics.Vector512<double>;

namespace PointMass.Compilation;

/// <summary>
/// The forward algorithm for a <see cref="CountBlock"/>, with no cut-off on the population. That is split into the individuals
/// that some visit has counted, and the rest. The rest stay Poisson, whatever survives, arrives or is missed, so their mean is
/// all there is to track. The counted ones are at most the total of the counts, so they are a finite state. Not thread-safe.
/// </summary>
/// <remarks>
/// A state adds no more to the likelihood than its forward probability. States where that is below the rounding error of the
/// likelihood are skipped. This needs a lower bound on the likelihood: if the result is below the bound that was assumed, the
/// pass is repeated with that result as the bound.
/// </remarks>
internal sealed class CountFilter : IRowFilter
{
    // Some thousands of states, each of this log probability relative to the likelihood, are still lost in its rounding.
    private const double LogNegligible = -45;

    private readonly CountStage[] stages;
    private readonly Lane multiples, assumedBound = Vector512.Create(-5.0);
    private readonly AlignedBuffer<double> storage;
    private readonly Lane[] counts, probabilities;

    // Before each stage and after the last: the place and number of the weights of the counted, and the mean of the uncounted.
    private readonly int[] starts, lengths;
    private readonly Lane[] means;
    private Lane leastTotals;

    public CountFilter(CountBlock block)
    {
        stages = block.Stages;
        multiples = InLanes(block.Lanes.Select(equal => equal.Length));
        counts = Array.ConvertAll(stages, stage => InLanes(stage.Counts ?? []));
        (means, probabilities) = (new Lane[stages.Length + 1], new Lane[stages.Length]);
        (starts, lengths) = (new int[stages.Length + 2], new int[stages.Length + 1]);
        (starts[1], lengths[0]) = (1, 1);
        for (int s = 0; s < stages.Length; s++)
        {
            starts[s + 2] = starts[s + 1] + (s == 0 ? 1 : stages[s - 1].Top + 1) + stages[s].LargestCount;

            // Somewhat less than the log probability of a count in a model that fits.
            assumedBound -= stages[s].Counts is null
                ? default : Vector512.Create(1.5) + (0.6 * Vector512.Log(Lane.One + counts[s]));
        }

        storage = new AlignedBuffer<double>(Lane.Count * (starts[^1] + block.MostWeights));
        Forward(0)[0] = Lane.One;
    }

    /// <summary>The least probability of one visit's count in the last pass. Below about 1e-300 it has underflowed.</summary>
    public double LeastChance
    {
        get
        {
            double least = 1;
            for (int lane = 0; lane < Lane.Count; lane++)
            {
                least = double.MinNumber(least, leastTotals[lane]);
            }

            return least;
        }
    }

    private Lane LogLikelihoods { get; set; }

    private Span<Lane> Storage
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<double, Lane>(storage.Span);
    }

    public double LogLikelihoodOf(int distinct) => LogLikelihoods[distinct];

    /// <summary>The weights of 0, 1, ... counted individuals before a stage, given the earlier counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Lane> Forward(int stage) => Storage.Slice(starts[stage], lengths[stage]);

    /// <summary>The mean number of individuals that no visit has counted, before a stage.</summary>
    public Lane MeanUncounted(int stage) => means[stage];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Value(double[] values)
    {
        Filter(values, assumedBound);
        if (!Vector512.GreaterThanOrEqualAll(LogLikelihoods, assumedBound))
        {
            Filter(values, LogLikelihoods);
        }

        return Arithmetic.Possible(Vector512.Sum(LogLikelihoods * multiples));
    }

    /// <summary>Each derivative follows from the expected number of counted individuals before and after its stage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(double[] values, double weight, double[] adjoints)
    {
        var backward = Storage[starts[^1]..];
        backward[..lengths[^1]].Fill(Lane.One);
        Lane after = Expect(Forward(stages.Length), backward), byMean = default, times = weight * multiples;
        for (int s = stages.Length - 1; s >= 0; s--)
        {
            var (p, mean) = (probabilities[s], means[s]);
            var later = backward[..(lengths[s] + stages[s].LargestCount)];
            later[lengths[s + 1]..].Clear();
            if (stages[s].Counts is null)
            {
                ThinBackwards(later, p);
                var before = Expect(Forward(s), backward);
                Scatter(stages[s].Means, times * byMean, adjoints);
                var byP = Ratio(after, p) - Ratio(before - after, Lane.One - p) + (byMean * mean);
                Scatter(stages[s].Probabilities, times * byP, adjoints);
                (after, byMean) = (before, byMean * p);
            }
            else
            {
                Miss(later, counts[s], Lane.One - p);
                CountBackwards(later, lengths[s], counts[s], p, mean);
                var before = Expect(Forward(s), backward);
                var byP = Ratio(counts[s], p) - Ratio(after - counts[s], Lane.One - p) - mean - (byMean * mean);
                Scatter(stages[s].Probabilities, times * byP, adjoints);
                (after, byMean) = (before, Ratio(after - before, mean) - p + (byMean * (Lane.One - p)));
            }
        }
    }

    private static Lane InLanes(IEnumerable<int> numbers) =>
        Vector512.Create([.. numbers.Select(number => (double)number), .. new double[Lane.Count]]);

    /// <summary>How many weights are left without the negligible ones at the top. A threshold of NaN keeps all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Trimmed(Span<Lane> weights, Lane threshold)
    {
        int length = weights.Length;
        while (length > 1 && Vector512.LessThanOrEqualAll(weights[length - 1], threshold))
        {
            length--;
        }

        return length;
    }

    /// <summary>Zero on the boundary, where the numerator is zero too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lane Ratio(Lane a, Lane b) => Vector512.GreaterThan(b, default) & (a / b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lane Gather(int[] slots, double[] values) => Vector512.Create(
        values[slots[0]], values[slots[1]], values[slots[2]], values[slots[3]],
        values[slots[4]], values[slots[5]], values[slots[6]], values[slots[7]]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(int[] slots, in Lane terms, double[] adjoints)
    {
        if (!slots.AsSpan().ContainsAnyExcept(slots[0]))
        {
            adjoints[slots[0]] += Vector512.Sum(terms);
            return;
        }

        for (int lane = 0; lane < slots.Length; lane++)
        {
            adjoints[slots[lane]] += terms[lane];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter(double[] values, Lane bound)
    {
        Lane logs = default, least = default, scale = leastTotals = Lane.One;
        for (int s = 0; s < stages.Length; s++)
        {
            Span<Lane> before = Forward(s), after = Storage.Slice(starts[s + 1], before.Length + stages[s].LargestCount);
            for (int m = 0; m < after.Length; m++)
            {
                after[m] = m < before.Length ? before[m] * scale : default;
            }

            var p = probabilities[s] = Gather(stages[s].Probabilities, values);
            Lane total = Lane.One;
            least = Vector512.Min(least, p * (Lane.One - p));
            if (stages[s].Counts is null)
            {
                var gains = Gather(stages[s].Means, values);
                Thin(after, p);
                (means[s + 1], least) = ((means[s] * p) + gains, Vector512.Min(least, gains));
            }
            else
            {
                Count(after, before.Length, counts[s], p, means[s]);
                total = Miss(after, counts[s], Lane.One - p);
                means[s + 1] = means[s] * (Lane.One - p);
                logs += Vector512.Log(total) - (means[s] * p);
            }

            (scale, leastTotals) = (Lane.One / total, Vector512.MinNumber(leastTotals, total));
            int length = Trimmed(after, total * Vector512.Exp(bound - logs + Vector512.Create(LogNegligible)));
            lengths[s + 1] = Math.Min(length, stages[s].Top + 1);
        }

        LogLikelihoods = Vector512.ConditionalSelect(Vector512.Equals(least, default), logs, Vector512.Create(double.NaN));
    }
}
