using System.Numerics;
using System.Runtime.CompilerServices;

namespace PointMass.Diagnostics;

/// <summary>
/// A column's draws in ascending order, with where each came from. One sort serves quantiles, ranks and folded ranks.
/// </summary>
internal sealed class SortedDraws(int capacity)
{
    private const int MostDigitBits = 11;

    // One spare place at each end holds an infinity, which stops the merge in Fold.
    private readonly double[] values = new double[capacity + 2];
    private readonly int[] places = new int[capacity + 2];
    private readonly int[] keys = new int[capacity], byLowDigit = new int[capacity], starts = new int[2 << MostDigitBits];
    private readonly double[] distances = new double[capacity];
    private int count;

    public ReadOnlySpan<double> Values => values.AsSpan(1, count);

    public ReadOnlySpan<int> Places => places.AsSpan(1, count);

    /// <summary>
    /// Sorts finite draws that are not all equal. Two counting passes order them by their position in the range, with
    /// enough bits to leave only a few neighbours to be compared.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(ReadOnlySpan<double> draws, double lowest, double highest)
    {
        count = draws.Length;
        int bits = Math.Min(MostDigitBits, (BitOperations.Log2((uint)count) + 9) / 2), digits = 1 << bits, mask = digits - 1;
        Span<int> key = keys.AsSpan(0, draws.Length), halfSorted = byLowDigit.AsSpan(0, draws.Length);
        Span<int> low = starts.AsSpan(0, digits), high = starts.AsSpan(digits, digits), order = places.AsSpan(1, draws.Length);
        double scale = ((digits * digits) - 1) / (highest - lowest);
        (lowest, scale) = double.IsNormal(scale) ? (lowest, scale) : (0, 0);
        Array.Clear(starts, 0, 2 * digits);
        for (int i = 0; i < draws.Length; i++)
        {
            int position = key[i] = double.ConvertToIntegerNative<int>((draws[i] - lowest) * scale);
            low[position & mask]++;
            high[position >> bits]++;
        }

        for (int digit = 0, lowSum = 0, highSum = 0; digit < low.Length; digit++)
        {
            (low[digit], lowSum) = (lowSum, lowSum + low[digit]);
            (high[digit], highSum) = (highSum, highSum + high[digit]);
        }

        for (int i = 0; i < key.Length; i++)
        {
            halfSorted[low[key[i] & mask]++] = i;
        }

        foreach (int place in halfSorted)
        {
            order[high[key[place] >> bits]++] = place;
        }

        GatherAndSettle(draws);
    }

    /// <summary>R's default quantile (type 7).</summary>
    public double Quantile(double probability)
    {
        double position = 1 + ((count - 1) * probability), share = position - Math.Floor(position);
        double below = values[(int)position], above = values[(int)Math.Ceiling(position)];
        return below == above ? below : ((1 - share) * below) + (share * above);
    }

    /// <summary>Forgets the middle draw of each chain of odd length, which neither of its halves holds.</summary>
    public void DropMiddles(int drawsPerChain)
    {
        int kept = 0;
        for (int i = 1; i <= count; i++)
        {
            if (places[i] % drawsPerChain != drawsPerChain / 2)
            {
                kept++;
                (values[kept], places[kept]) = (values[i], places[i]);
            }
        }

        count = kept;
    }

    /// <summary>Orders the draws by their distance from <paramref name="centre"/>, by merging the two sides of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Fold(double centre, out ReadOnlySpan<int> foldedPlaces)
    {
        (double[] sorted, int[] from) = (values, places);
        (sorted[0], sorted[count + 1]) = (double.NegativeInfinity, double.PositiveInfinity);
        Span<double> distance = distances.AsSpan(0, count);
        Span<int> order = keys.AsSpan(0, distance.Length);
        int right = 1;
        for (int end = count + 1; right < end;)
        {
            int middle = (right + end) >>> 1;
            (right, end) = sorted[middle] < centre ? (middle + 1, end) : (right, middle);
        }

        // Which side comes next is a coin toss, so there is no branch on it; and merging from both ends at once
        // gives the processor two independent chains of work.
        int left = right - 1, farLeft = 1, farRight = count, firstRight = right;
        for (int near = 0, far = count - 1; near <= far; near++, far--)
        {
            double toLeft = centre - sorted[left], toRight = sorted[right] - centre;
            int takeLeft = toLeft < toRight ? 1 : 0;
            distance[near] = double.MinNative(toLeft, toRight);
            order[near] = from[right + ((left - right) & -takeLeft)];
            (left, right) = (left - takeLeft, right + 1 - takeLeft);

            (toLeft, toRight) = (centre - sorted[farLeft], sorted[farRight] - centre);
            takeLeft = (toLeft >= toRight ? 1 : 0) & (farLeft < firstRight ? 1 : 0);
            distance[far] = double.MaxNative(toLeft, toRight);
            order[far] = from[farRight + ((farLeft - farRight) & -takeLeft)];
            (farLeft, farRight) = (farLeft + takeLeft, farRight - 1 + takeLeft);
        }

        foldedPlaces = order;
        return distance;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GatherAndSettle(ReadOnlySpan<double> draws)
    {
        Span<double> sorted = values.AsSpan(1, count);
        Span<int> order = places.AsSpan(1, sorted.Length);
        double previous = double.NegativeInfinity;
        for (int i = 0; i < sorted.Length; i++)
        {
            double value = sorted[i] = draws[order[i]];
            if (value < previous)
            {
                i = SortEqualKeys(draws, i);
                value = sorted[i];
            }

            previous = value;
        }
    }

    /// <summary>
    /// Sorts the run of draws that share a key with the one at <paramref name="at"/>, and returns its last index.
    /// </summary>
    private int SortEqualKeys(ReadOnlySpan<double> draws, int at)
    {
        Span<double> sorted = values.AsSpan(1, count);
        Span<int> order = places.AsSpan(1, count);
        int key = keys[order[at]], first = at, last = at;
        while (first > 0 && keys[order[first - 1]] == key)
        {
            first--;
        }

        while (last + 1 < count && keys[order[last + 1]] == key)
        {
            last++;
            sorted[last] = draws[order[last]];
        }

        if (last - first > 32)
        {
            sorted[first..(last + 1)].Sort(order[first..(last + 1)]);
            return last;
        }

        for (int next = at; next <= last; next++)
        {
            for (int i = next; i > first && sorted[i] < sorted[i - 1]; i--)
            {
                (sorted[i], sorted[i - 1], order[i], order[i - 1]) = (sorted[i - 1], sorted[i], order[i - 1], order[i]);
            }
        }

        return last;
    }
}
