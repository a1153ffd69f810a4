namespace PointMass.Diagnostics;

/// <summary>Computes the summaries of columns of one shape, as R's posterior package does. Not thread-safe.</summary>
/// <param name="chains">The number of chains.</param>
/// <param name="drawsPerChain">Their length.</param>
/// <param name="scores">From <see cref="ScoresFor"/>; may be shared.</param>
internal sealed class ColumnSummariser(int chains, int drawsPerChain, NormalScores scores)
{
    private readonly SortedDraws sorted = new(chains * drawsPerChain);
    private readonly SplitChains split = new(chains, drawsPerChain);
    private readonly double[] scratch = new double[chains * drawsPerChain];
    private readonly int[] ranks = new int[chains * drawsPerChain];

    public static NormalScores ScoresFor(int chains, int drawsPerChain) => new(chains * (drawsPerChain / 2) * 2);

    /// <summary>Summarises draws given one chain after another; null if all are NaN, as for an undefined element.</summary>
    public NodeSummary? Summarise(string name, string variable, ReadOnlySpan<double> draws)
    {
        var summary = new NodeSummary(name, variable);
        (double lowest, double highest, bool whole) = Moments.Range(draws);
        double mean = Moments.Mean(draws);
        if (!double.IsFinite(mean))
        {
            return draws.ContainsAnyExcept(double.NaN) ? summary : null;
        }

        summary = summary with { Mean = mean, IsInteger = whole };
        if (lowest == highest)
        {
            return summary with { Sd = 0, Lower95 = mean, Lower50 = mean, Median = mean, Upper50 = mean, Upper95 = mean };
        }

        sorted.Sort(draws, lowest, highest);
        summary = summary with
        {
            Sd = Math.Sqrt(Moments.Centre(draws, mean, scratch) / (draws.Length - 1)),
            Lower95 = sorted.Quantile(0.025),
            Lower50 = sorted.Quantile(0.25),
            Median = sorted.Quantile(0.5),
            Upper50 = sorted.Quantile(0.75),
            Upper95 = sorted.Quantile(0.975),
        };
        return drawsPerChain < 4 || !double.IsFinite(highest - lowest) ? summary : Diagnose(summary, draws);
    }

    private NodeSummary Diagnose(NodeSummary summary, ReadOnlySpan<double> draws)
    {
        double mcse = summary.Sd / Math.Sqrt(split.Load(draws).EffectiveSize());
        double tail = Math.Min(QuantileSize(draws, 0.05), QuantileSize(draws, 0.95));
        if (drawsPerChain % 2 == 1)
        {
            sorted.DropMiddles(drawsPerChain);
        }

        scores.Assign(sorted.Values, sorted.Places, scratch, ranks);
        double bulk = split.Load(scratch).EffectiveSize(), location = split.RHat();
        scores.Assign(sorted.Fold(summary.Median, out ReadOnlySpan<int> places), places, scratch, ranks);
        double spread = split.Load(scratch).RHat();

        // Two values that are equally common fold to one. R then gives no R-hat, but two chains stuck apart look just so.
        return summary with { Mcse = mcse, BulkEss = bulk, TailEss = tail, RHat = double.MaxNumber(location, spread) };
    }

    private double QuantileSize(ReadOnlySpan<double> draws, double probability)
    {
        Moments.Indicate(draws, sorted.Quantile(probability), scratch);
        return split.Load(scratch).EffectiveSize();
    }
}
