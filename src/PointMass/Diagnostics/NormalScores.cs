using System.Numerics;
using System.Runtime.CompilerServices;

namespace PointMass.Diagnostics;

/// <summary>Blom's normal scores for every whole and half rank among a number of draws. Thread-safe.</summary>
internal sealed class NormalScores
{
    private readonly double[] whole, half;

    public NormalScores(int count)
    {
        (whole, half) = (new double[count], new double[count]);
        for (int twice = 0, mirror = 2 * (count - 1); twice <= mirror; twice++, mirror--)
        {
            double score = MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, ((twice / 2.0) + 1 - 0.375) / (count + 0.25));
            double[] table = twice % 2 == 0 ? whole : half;
            (table[mirror / 2], table[twice / 2]) = (-score, score);
        }
    }

    /// <summary>Gives each place the score of its value's rank. Equal values share their average rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assign(ReadOnlySpan<double> sorted, ReadOnlySpan<int> places, Span<double> scores)
    {
        ReadOnlySpan<double> untied = whole.AsSpan(0, places.Length);
        for (int rank = 0; rank < places.Length; rank++)
        {
            scores[places[rank]] = untied[rank];
        }

        for (int first = NextTie(sorted, 0), last; first < sorted.Length - 1; first = NextTie(sorted, last + 1))
        {
            for (last = first + 1; last + 1 < sorted.Length && sorted[last + 1] == sorted[first];)
            {
                last++;
            }

            double score = ((first + last) % 2 == 0 ? whole : half)[(first + last) / 2];
            foreach (int place in places[first..(last + 1)])
            {
                scores[place] = score;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int NextTie(ReadOnlySpan<double> sorted, int from)
    {
        while (from + Vector<double>.Count < sorted.Length
            && !Vector.EqualsAny(new Vector<double>(sorted[from..]), new Vector<double>(sorted[(from + 1)..])))
        {
            from += Vector<double>.Count;
        }

        while (from + 1 < sorted.Length && sorted[from] != sorted[from + 1])
        {
            from++;
        }

        return from;
    }
}
