using System.Runtime.CompilerServices;

namespace PointMass.Diagnostics;

/// <summary>Blom's normal scores for every whole and half rank among a number of draws. Thread-safe.</summary>
internal sealed class NormalScores
{
    /// <summary>By twice the rank, counted from 0.</summary>
    private readonly double[] table;

    public NormalScores(int count)
    {
        table = new double[2 * count];
        for (int twice = 0, mirror = 2 * (count - 1); twice <= mirror; twice++, mirror--)
        {
            double score = MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, ((twice / 2.0) + 1 - 0.375) / (count + 0.25));
            (table[mirror], table[twice]) = (-score, score);
        }
    }

    /// <summary>
    /// Gives each place the score of its value's rank. Equal values share their average rank. Every rejected proposal
    /// makes a tie, at random, so the ends of the runs of ties are found without a branch.
    /// </summary>
    /// <param name="sorted">The values, in ascending order.</param>
    /// <param name="places">Where each came from.</param>
    /// <param name="scores">Receives the scores.</param>
    /// <param name="lasts">Scratch space, as long as the values.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assign(ReadOnlySpan<double> sorted, ReadOnlySpan<int> places, Span<double> scores, Span<int> lasts)
    {
        lasts = lasts[..sorted.Length];
        places = places[..sorted.Length];
        double next = double.PositiveInfinity;
        for (int rank = sorted.Length - 1, last = 0; rank >= 0; rank--)
        {
            lasts[rank] = last += (rank - last) & -(next > sorted[rank] ? 1 : 0);
            next = sorted[rank];
        }

        double[] score = table;
        for (int rank = 0, first = 0; rank < lasts.Length; rank++)
        {
            int last = lasts[rank];
            scores[places[rank]] = score[first + last];
            first += (rank + 1 - first) & ((last - rank - 1) >> 31);
        }
    }
}
