using MathNet.Numerics.Statistics;

namespace PointMass.Assessment;

/// <summary>Sets the scores of several models against the best of them.</summary>
internal static class Ranking
{
    private static readonly ComparedScore None = new(double.NaN, double.NaN, double.NaN);

    /// <param name="evidences">Null where a model has none.</param>
    public static ComparedScore[] ByEvidence(EvidenceResult?[] evidences)
    {
        var best = evidences.OfType<EvidenceResult>().MaxBy(own => own.LogEvidence);
        return Array.ConvertAll(evidences, own => own is null ? None : new ComparedScore(
            own.LogEvidence,
            own.LogEvidence - best!.LogEvidence,
            ReferenceEquals(own, best) ? 0 : double.Hypot(own.StandardError, best.StandardError)));
    }

    /// <summary>
    /// Over the origins at which every model that has hindcasts has all its scores. The forecasts from one origin stand or fall
    /// together, so an error comes from the spread between origins.
    /// </summary>
    /// <param name="hindcasts">Each model's, of the same observations from the same origins; or none.</param>
    /// <param name="scoreOf">The score of one.</param>
    /// <param name="isHigherBetter">Which way is better.</param>
    public static ComparedScore[] ByHindcasts(
        IReadOnlyList<Hindcast>[] hindcasts, Func<Hindcast, double> scoreOf, bool isHigherBetter)
    {
        var totals =
            Array.ConvertAll(hindcasts, own => own.GroupBy(one => one.Origin).ToDictionary(at => at.Key, at => at.Sum(scoreOf)));
        var scored = Array.FindAll(totals, own => own.Count > 0);
        int[] origins = [.. scored.SelectMany(own => own.Keys).Distinct()
            .Where(origin => Array.TrueForAll(scored, own => double.IsFinite(own.GetValueOrDefault(origin, double.NaN))))];
        if (origins is [])
        {
            return Array.ConvertAll(totals, _ => None);
        }

        double each = (double)hindcasts.First(own => own.Count > 0).Count(one => origins.Contains(one.Origin)) / origins.Length;
        double[] ScoresOf(Dictionary<int, double> own) => Array.ConvertAll(origins, origin => own[origin] / each);
        var best = scored.MaxBy(own => (isHigherBetter ? 1 : -1) * ScoresOf(own).Sum())!;
        return Array.ConvertAll(totals, own => own.Count == 0 ? None : Against(ScoresOf(own), ScoresOf(best), own == best));
    }

    private static ComparedScore Against(double[] scores, double[] best, bool isBest)
    {
        double[] differences = [.. scores.Zip(best, (own, theirs) => own - theirs)];
        double error = isBest ? 0 : ArrayStatistics.StandardDeviation(differences) / Math.Sqrt(differences.Length);
        return new(scores.Average(), differences.Average(), error);
    }
}
