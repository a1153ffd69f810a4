using PointMass.Diagnostics;

namespace PointMass.Assessment;

/// <summary>The moments and quantiles of samples that are no chains. Not thread-safe.</summary>
internal sealed class SampleSummariser(int capacity)
{
    // With a greater share of values that are not finite, the rest say too little.
    private const double MostLost = 0.1;

    private readonly SortedDraws sorter = new(capacity);
    private readonly double[] finite = new double[capacity], deviations = new double[capacity];
    private int count;
    private bool varies;

    /// <summary>The finite values of the last sample, in ascending order; none if they were too few.</summary>
    public ReadOnlySpan<double> Sorted => varies ? sorter.Values : finite.AsSpan(0, count);

    public NodeSummary Summarise(NodeSummary blank, ReadOnlySpan<double> sample)
    {
        (count, varies) = (0, false);
        foreach (double value in sample)
        {
            finite[count] = value;
            count += double.IsFinite(value) ? 1 : 0;
        }

        if (count == 0 || count < (1 - MostLost) * sample.Length)
        {
            count = 0;
            return blank;
        }

        var values = finite.AsSpan(0, count);
        var (lowest, highest, whole) = Moments.Range(values);
        if (varies = lowest < highest)
        {
            sorter.Sort(values, lowest, highest);
        }

        double mean = Moments.Mean(values);
        return blank with
        {
            Mean = mean,
            Sd = varies ? Math.Sqrt(Moments.Centre(values, mean, deviations) / (count - 1)) : 0,
            Lower95 = At(0.025),
            Lower50 = At(0.25),
            Median = At(0.5),
            Upper50 = At(0.75),
            Upper95 = At(0.975),
            IsInteger = whole,
        };

        double At(double probability) => varies ? sorter.Quantile(probability) : lowest;
    }
}
