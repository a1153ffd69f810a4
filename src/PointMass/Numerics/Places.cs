using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PointMass.Numerics;

/// <summary>
/// A fixed list of places in an array, to gather numbers from or add them to. Where the list repeats one place or counts
/// upwards, it is worked a vector at a time. Immutable.
/// </summary>
internal sealed unsafe class Places
{
    private const int ShortestRepeat = 4, ShortestCount = 8;

    private readonly int[] places;
    private readonly Run[] runs;
    private readonly int highest = -1;

    public Places(int[] places)
    {
        this.places = places;
        var (found, count) = (new Run[1 + (2 * places.Length / ShortestRepeat)], 0);
        for (int start = 0, end; start < places.Length; start = end)
        {
            int stride = start + 1 < places.Length ? places[start + 1] - places[start] : -1;
            for (end = start + 1; stride is 0 or 1 && end < places.Length && places[end] - places[end - 1] == stride;)
            {
                end++;
            }

            var kind = stride == 0 && end - start >= ShortestRepeat ? Kind.Repeat
                : stride == 1 && end - start >= ShortestCount ? Kind.Count
                : Kind.Irregular;
            end = kind == Kind.Irregular ? start + 1 : end;
            count += kind == Kind.Irregular && count > 0 && found[count - 1].Kind == kind ? 0 : 1;
            found[count - 1] = new Run(end, kind);
            ArgumentOutOfRangeException.ThrowIfNegative(places[start]);
            Work += kind == Kind.Irregular ? 2 : 4 + (0.5 * (end - start));
            highest = Math.Max(highest, places[end - 1]);
        }

        runs = new Run[count];
        Array.Copy(found, runs, count);
    }

    private enum Kind
    {
        Irregular,
        Repeat,
        Count,
    }

    /// <summary>Rough processor cycles to add a number at each place. Gathering takes about half.</summary>
    public double Work { get; }

    /// <summary>Fills <paramref name="target"/> with the numbers at the places from <paramref name="first"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(double[] source, int first, Span<double> target)
    {
        int run = Start(source, first, target.Length);
        fixed (double* from = source, to = target)
        fixed (int* all = places)
        {
            int* at = all + first;
            for (int i = 0; i < target.Length; run++)
            {
                int end = Math.Min(runs[run].End - first, target.Length);
                if (runs[run].Kind == Kind.Irregular || end - i < 4)
                {
                    for (; i < end; i++)
                    {
                        to[i] = from[at[i]];
                    }
                }
                else if (runs[run].Kind == Kind.Repeat)
                {
                    var repeated = Vector256.Create(from[at[i]]);
                    for (; i < end - 4; i += 4)
                    {
                        repeated.Store(to + i);
                    }

                    repeated.Store(to + end - 4);
                }
                else
                {
                    double* shifted = from + at[i] - i;
                    for (; i < end - 4; i += 4)
                    {
                        Vector256.Load(shifted + i).Store(to + i);
                    }

                    Vector256.Load(shifted + end - 4).Store(to + end - 4);
                }

                i = end;
            }
        }
    }

    /// <summary>Adds each term to the sum at its place, from <paramref name="first"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> terms, int first, double[] sums)
    {
        int run = Start(sums, first, terms.Length);
        fixed (double* from = terms, to = sums)
        fixed (int* all = places)
        {
            int* at = all + first;
            for (int i = 0; i < terms.Length; run++)
            {
                int end = Math.Min(runs[run].End - first, terms.Length);
                if (runs[run].Kind == Kind.Repeat)
                {
                    var (place, four) = (at[i], Vector256<double>.Zero);
                    for (; i + 4 <= end; i += 4)
                    {
                        four += Vector256.Load(from + i);
                    }

                    double sum = four[0] + four[1] + (four[2] + four[3]);
                    for (; i < end; i++)
                    {
                        sum += from[i];
                    }

                    to[place] += sum;
                }

                for (; runs[run].Kind == Kind.Count && i + 4 <= end; i += 4)
                {
                    (Vector256.Load(to + at[i]) + Vector256.Load(from + i)).Store(to + at[i]);
                }

                for (; i < end; i++)
                {
                    to[at[i]] += from[i];
                }
            }
        }
    }

    /// <summary>Checks the bounds once for a whole pass, and returns the run in which it starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Start(double[] array, int first, int count)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(array.Length, highest);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)first + (uint)count, (uint)places.Length);
        int low = 0;
        for (int high = first == 0 ? 0 : runs.Length - 1; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = runs[middle].End > first ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    private readonly record struct Run(int End, Kind Kind);
}
