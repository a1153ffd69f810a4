using System.Runtime.InteropServices;

namespace PointMass.Moves;

/// <summary>
/// The points of a scan so far, in rising order, with the profile's height at each. Gap i lies between points i and i + 1. A scan
/// of a small model looks through them far more often than it evaluates the density, so these are plain loops. Not thread-safe.
/// </summary>
internal sealed class ScanPoints
{
    private readonly List<double> points = [], heights = [];

    public int Count => points.Count;

    public ReadOnlySpan<double> Points => CollectionsMarshal.AsSpan(points);

    public ReadOnlySpan<double> Heights => CollectionsMarshal.AsSpan(heights);

    public void Clear()
    {
        points.Clear();
        heights.Clear();
    }

    /// <summary>The height at a point, which is measured only if it is new.</summary>
    public double HeightAt(double point, Func<double, double> measure)
    {
        int place = points.BinarySearch(point);
        if (place < 0)
        {
            points.Insert(place = ~place, point);
            heights.Insert(place, measure(point));
        }

        return heights[place];
    }

    public double MiddleOf(int gap) => (points[gap] + points[gap + 1]) / 2;

    /// <summary>How much the height changes across a gap.</summary>
    public double FallAt(int gap) => heights[gap] == heights[gap + 1] ? 0 : Math.Abs(heights[gap] - heights[gap + 1]);

    /// <summary>Up to some number of the peaks, the highest first.</summary>
    public int[] HighestPeaks(int most)
    {
        var (at, leaders) = (heights, new Leaders(most));
        for (int i = 0; i < at.Count; i++)
        {
            if (double.IsFinite(at[i]) && (i == 0 || at[i] >= at[i - 1]) && (i == at.Count - 1 || at[i] > at[i + 1]))
            {
                leaders.Offer(i, at[i]);
            }
        }

        return leaders.ToArray();
    }

    /// <summary>Up to some number of the gaps, those in which the mass is least certain first.</summary>
    public int[] LeastCertainGaps(int most)
    {
        var (highest, leaders) = (heights[HighestPeaks(1)[0]], new Leaders(most));
        for (int gap = 0; gap < Count - 1; gap++)
        {
            double mass = Math.Exp((Math.Max(heights[gap], heights[gap + 1]) - highest) / 2) * (points[gap + 1] - points[gap]);
            leaders.Offer(gap, mass * Math.Min(1, FallAt(gap)));
        }

        return leaders.ToArray();
    }

    /// <summary>Keeps the few items of highest score. Of equal ones, the earlier leads.</summary>
    private sealed class Leaders(int most)
    {
        private readonly int[] items = new int[most + 1];
        private readonly double[] scores = new double[most + 1];
        private int count;

        public void Offer(int item, double score)
        {
            int place = count;
            for (; place > 0 && scores[place - 1] < score; place--)
            {
                (items[place], scores[place]) = (items[place - 1], scores[place - 1]);
            }

            (items[place], scores[place], count) = (item, score, Math.Min(most, count + 1));
        }

        public int[] ToArray() => items[..count];
    }
}
