using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>
/// Sorts an annealed population by the peaks that it lies on. Two members share one if the density has no valley between them
/// (Ursem 1999), which needs no threshold on their distance.
/// </summary>
internal static class Clustering
{
    // A member is compared with its nearest better one in each of this many clusters.
    private const int MostCompared = 3;

    // Where the density is looked at, as shares of the way.
    private static readonly double[] Stops = [0.38, 0.7];

    /// <param name="members">The population.</param>
    /// <param name="annealer">Gives the density.</param>
    /// <param name="depth">How far the log density must fall below both ends to be a valley.</param>
    public static List<List<Member>> Split(IEnumerable<Member> members, Annealer annealer, double depth)
    {
        Member[] sorted = [.. members.Distinct<Member>(ReferenceEqualityComparer.Instance)];
        Array.Sort(sorted, (a, b) => b.LogDensity.CompareTo(a.LogDensity));
        var whole = Peak.Fit(sorted);
        var scores = new double[sorted.Length][];
        var (clusters, indices) = (new List<List<Member>>(), new List<List<int>>());
        for (int m = 0; m < sorted.Length; m++)
        {
            whole.SquaredDistance(sorted[m].Point, scores[m] = new double[whole.Mean.Length]);
            var (distances, nearest, order) = (new double[clusters.Count], new int[clusters.Count], new int[clusters.Count]);
            for (int c = 0; c < clusters.Count; c++)
            {
                (distances[c], order[c]) = (double.PositiveInfinity, c);
                foreach (int other in indices[c])
                {
                    double distance = Spans.Dot(scores[other], scores[other]) - (2 * Spans.Dot(scores[other], scores[m]));
                    (distances[c], nearest[c]) = distance < distances[c] ? (distance, other) : (distances[c], nearest[c]);
                }
            }

            Array.Sort(distances, order);
            int home = order.Take(MostCompared).FirstOrDefault(c => AreJoined(sorted[m], sorted[nearest[c]]), clusters.Count);
            if (home == clusters.Count)
            {
                clusters.Add([]);
                indices.Add([]);
            }

            clusters[home].Add(sorted[m]);
            indices[home].Add(m);
        }

        return clusters;

        bool AreJoined(Member lower, Member higher) => Array.TrueForAll(Stops, share =>
        {
            double[] point = [.. lower.Point];
            Spans.AddScaledDifference(point, share, higher.Point, lower.Point);
            return annealer.At(point, (share < 0.5 ? lower : higher).Hint)?.LogDensity > lower.LogDensity - depth;
        });
    }

    /// <summary>A number for each cluster, the same for those that touch, directly or through others.</summary>
    public static int[] Modes(List<List<Member>> clusters, Peak[] peaks)
    {
        int[] modes = [.. Enumerable.Range(0, peaks.Length)];
        for (int a = 0; a < peaks.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                if (modes[a] != modes[b] && (Reaches(clusters[a], peaks[b]) || Reaches(clusters[b], peaks[a])))
                {
                    modes.AsSpan().Replace(Math.Max(modes[a], modes[b]), Math.Min(modes[a], modes[b]));
                }
            }
        }

        return modes;
    }

    /// <summary>Whether some member lies where a draw about the peak might.</summary>
    public static bool Reaches(List<Member> cluster, Peak peak)
    {
        var scores = new double[peak.Mean.Length];
        return cluster.Exists(member => Math.Sqrt(peak.SquaredDistance(member.Point, scores)) < Math.Sqrt(scores.Length) + 2);
    }
}
