namespace PointMass.Report;

internal sealed record Interval(double Low, double High);

/// <summary>
/// The regions of highest density (Hyndman 1996) that hold 50% and 95% of the draws of a value with several modes.
/// </summary>
internal sealed record DensityRegions(IReadOnlyList<Interval> Inner, IReadOnlyList<Interval> Outer)
{
    private const int Bins = 96;

    /// <summary>Null unless the central 95% interval spans a valley that chance does not explain.</summary>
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
        double[] counts = new double[Bins];
        foreach (double draw in draws)
        {
            if ((draw - start) / width is >= 0 and < Bins and var place)
            {
                counts[(int)place]++;
            }
        }

        // Narrow windows tell close modes apart, and wide ones find a faint, diffuse mode.
        double[] heights = Windows(counts, 1);
        int from = (int)((band.Lower95 - start) / width), to = (int)((band.Upper95 - start) / width);
        return HasValley(heights, from, to) || HasValley(Windows(counts, 5), from, to) ? new(Region(0.5), Region(0.95)) : null;

        List<Interval> Region(double share) =>
            Pieces(heights, Level(counts, heights, share * draws.Length))
                .ConvertAll(bins => new Interval(start + (bins.Low * width), start + (bins.High * width)));
    }

    private static double[] Windows(double[] counts, int reach)
    {
        double[] sums = new double[Bins];
        for (int bin = 0; bin < Bins; bin++)
        {
            for (int near = Math.Max(0, bin - reach); near <= Math.Min(Bins - 1, bin + reach); near++)
            {
                sums[bin] += counts[near];
            }
        }

        return sums;
    }

    // Whether some bin is far lower than a peak on each side of it, by four standard errors of the counts.
    private static bool HasValley(double[] heights, int from, int to)
    {
        double[] peakAfter = new double[Bins + 1];
        for (int bin = Bins - 1; bin >= 0; bin--)
        {
            peakAfter[bin] = Math.Max(heights[bin], peakAfter[bin + 1]);
        }

        double peakBefore = 0;
        for (int bin = 0; bin < Math.Min(to, Bins); peakBefore = Math.Max(peakBefore, heights[bin++]))
        {
            double valley = heights[bin], peak = Math.Min(peakBefore, peakAfter[bin]);
            if (bin > from && valley < peak / 3 && peak - valley > 4 * Math.Sqrt(peak + valley))
            {
                return true;
            }
        }

        return false;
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

    // The stretches of bins that reach the level. A gap of one bin is noise.
    private static List<Interval> Pieces(double[] heights, double level)
    {
        List<Interval> pieces = [];
        for (int bin = 0; bin < Bins; bin++)
        {
            if (heights[bin] >= level && pieces.Count > 0 && pieces[^1].High >= bin - 1)
            {
                pieces[^1] = pieces[^1] with { High = bin + 1 };
            }
            else if (heights[bin] >= level)
            {
                pieces.Add(new Interval(bin, bin + 1));
            }
        }

        return pieces;
    }
}
