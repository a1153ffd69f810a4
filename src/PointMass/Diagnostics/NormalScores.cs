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
        ReadOnlySpan<double> untied = whole.AsSpan(0, sorted.Length);
        places = places[..sorted.Length];
        for (int first = 0; first < sorted.Length; first++)
        {
            int last = first;
            while (last + 1 < sorted.Length && sorted[last + 1] == sorted[first])
            {
                last++;
            }

            double score = last == first ? untied[first] : ((first + last) % 2 == 0 ? whole : half)[(first + last) / 2];
            for (; first < last; first++)
            {
                scores[places[first]] = score;
            }

            scores[places[first]] = score;
        }
    }
}
