namespace PointMass.Report;

internal sealed record Interval(double Low, double High);

/// <summary>
/// The regions of highest density (Hyndman 1996) that hold 50% and 95% of the draws of a value with several modes.
/// </summary>
internal sealed record DensityRegions(IReadOnlyList<Interval> Inner, IReadOnlyList<Interval> Outer)
{
    private const int Bins = 96;

    /// <summary>Null unless a valley that chance does not explain splits one of the regions.</summary>
    /// <param name="draws">The draws.</param>
    /// <param name="band">Their central intervals, which say where to look.</param>
    /// <param name="isWhole">Whether they are whole numbers, between which no valley lies.</param>
    public static DensityRegions? Find(double[] draws, Band band, bool isWhole)
    {
        double spread = band.Upper95 - band.Lower95, start = band.Lower95 - (spread / 4), width = 1.5 * spread / Bins;
        if (!double.IsNormal(width))
        {
            return null;
        }

        (start, width) = isWhole ? (Math.Floor(start) - 0.5, Math.Ceiling(width)) : (start, width);
        double[] counts = new double[Bins], heights = new double[Bins];
        foreach (double draw in draws)
        {
            if ((draw - start) / width is >= 0 and < Bins and var place)
            {
                counts[(int)place]++;
            }
        }

        for (int bin = 0; bin < Bins; bin++)
        {
            heights[bin] = counts[bin] + (bin > 0 ? counts[bin - 1] : 0) + (bin + 1 < Bins ? counts[bin + 1] : 0);
        }

        List<Interval> inner = Region(0.5), outer = Region(0.95);
        return inner.Count > 1 || outer.Count > 1 ? new DensityRegions(inner, outer) : null;

        List<Interval> Region(double share) =>
            Pieces(heights, Level(counts, heights, share * draws.Length))
                .ConvertAll(bins => new Interval(start + (bins.Low * width), start + (bins.High * width)));
    }

    // The greatest height such that the bins at least that high hold the given number of draws.
    private static double Level(double[] counts, double[] heights, double wanted)
    {
        double[] levels = [.. heights], held = [.. counts];
        Array.Sort(levels, held);
        int bin = Bins - 1;
        for (double total = held[bin]; total < wanted && bin > 0; total += held[bin])
        {
            bin--;
        }

        return Math.Max(levels[bin], 1);
    }

    // The stretches of bins that reach the level, joined across every valley that is shallow or within counting error.
    private static List<Interval> Pieces(double[] heights, double level)
    {
        List<Interval> pieces = [];
        double lastPeak = 0, valley = double.PositiveInfinity;
        for (int start = 0, end; start < Bins; start = end + 1)
        {
            double peak = 0;
            for (end = start; end < Bins && heights[end] >= level; end++)
            {
                peak = Math.Max(peak, heights[end]);
            }

            if (end > start)
            {
                double lower = Math.Min(peak, lastPeak);
                if (pieces.Count == 0 || (valley < lower / 3 && lower - valley > 4 * Math.Sqrt(lower + valley)))
                {
                    pieces.Add(new Interval(start, end));
                    lastPeak = peak;
                }
                else if (valley >= level / 3 || peak > lastPeak)
                {
                    // A faint stretch beyond an empty valley is a stray few draws: joining it would paint the valley.
                    pieces[^1] = new Interval(valley >= level / 3 ? pieces[^1].Low : start, end);
                    lastPeak = Math.Max(peak, lastPeak);
                }

                valley = pieces[^1].High == end ? double.PositiveInfinity : valley;
            }

            valley = end < Bins ? Math.Min(valley, heights[end]) : valley;
        }

        return pieces;
    }
}
