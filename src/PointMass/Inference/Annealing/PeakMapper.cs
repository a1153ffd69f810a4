using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>Turns annealed populations into peaks with weights. Not thread-safe.</summary>
/// <param name="density">The posterior.</param>
/// <param name="annealer">On that density.</param>
/// <param name="symmetriesAt">Those that hold, or nearly, at some values.</param>
/// <param name="values">Overwritten.</param>
/// <param name="random">The search's generator.</param>
internal sealed class PeakMapper(
    SummedDensity density, Annealer annealer, Func<double[], IEnumerable<Symmetry>> symmetriesAt, double[] values,
    RandomStream random)
{
    /// <summary>A point that lies this far below the top, in log density, is not worth following up.</summary>
    public const double Hopeless = 30;

    private const int MostPeaks = 24, DrawsForEachPeak = 60;

    // In log density, beside three sds of a filter's noise.
    private const double DepthOfValley = 1.5;

    // A mode of this weight that only the last population found means that there may be more.
    private const double WeightOfNews = 0.01;

    // Of the clusters that only the hot population has, the highest few are cooled.
    private const int MostLost = 3;

    // Processor cycles for giving one small cluster its shape.
    private const double WorkOfSpreading = 1e8;

    /// <summary>Of a new population together with the earlier ones, given the sd of the filter's log weights.</summary>
    public ModeMap Map(Member[] members, ModeMap? earlier, double noise)
    {
        Member[] old = [.. earlier?.Members.SelectMany(own => own) ?? []];
        double depth = DepthOfValley + (density.Accuracy == Accuracy.Unbiased ? 3 * noise : 0);
        var cold = new HashSet<Member>([.. old, .. members], ReferenceEqualityComparer.Instance);
        var split = Clustering.Split([.. old, .. members, .. annealer.Hot], annealer, depth);
        List<List<Member>> found =
            [.. split.Select(own => own.FindAll(cold.Contains)).Where(own => own is not []).OrderByDescending(own => own.Count)];
        int enough = 12 + (3 * density.Size);
        List<List<Member>> clusters = [.. found.Take(MostPeaks).Select(own => own.Count < enough ? Spread(own, enough) : own)];
        foreach (var lost in split.Where(own => !own.Exists(cold.Contains)).Take(MostLost))
        {
            if (lost[0].LogDensity > split[0][0].LogDensity - Hopeless && Spread(lost, enough) is var cooled
                && !clusters.Exists(known => Clustering.Reaches(cooled, Peak.Fit(known))))
            {
                clusters.Add(cooled);
            }
        }

        bool hasRoom = TryAddImages(clusters, enough);
        Peak[] peaks = [.. clusters.Select(cluster => Peak.Fit(cluster) with { Weight = 1.0 / clusters.Count })];
        int[] modes = Clustering.Modes(clusters, peaks);
        double[] weights = peaks.Length == 1 ? [1] : Weigh(peaks, noise);
        var known = new HashSet<Member>(old, ReferenceEqualityComparer.Instance);
        bool hasNews = Enumerable.Range(0, peaks.Length).GroupBy(k => modes[k]).Any(mode =>
            mode.Sum(k => weights[k]) >= WeightOfNews && !mode.Any(k => k < found.Count && found[k].Exists(known.Contains)));
        return new(
            [.. peaks.Select((peak, k) => peak with { Weight = weights[k], Mode = modes[k] })],
            [.. clusters.Select(cluster => cluster.ToArray())],
            MayLackModes: !hasRoom || (earlier is not null && hasNews));
    }

    /// <summary>Adds each cluster's images that lie on no known peak. False if there are too many.</summary>
    private bool TryAddImages(List<List<Member>> clusters, int size)
    {
        var peaks = clusters.ConvertAll(Peak.Fit);
        for (int k = 0; k < clusters.Count; k++)
        {
            var typical = clusters[k][clusters[k].Count / 2];
            bool isDrawn = double.IsFinite(density.Draw(typical.Point, typical.Hint, values, random));
            foreach (var symmetry in isDrawn ? symmetriesAt(values) : [])
            {
                List<Member> ImagesOf(int count) => [.. Enumerable.Range(0, count)
                    .Select(i => ImageOf(clusters[k][i * clusters[k].Count / count], symmetry)).OfType<Member>()];
                if (ImagesOf(4) is not [] and var some && !peaks.Exists(peak => Clustering.Reaches(some, peak)))
                {
                    if (clusters.Count >= MostPeaks)
                    {
                        return false;
                    }

                    clusters.Add(Spread([.. some, .. ImagesOf(size - 4)], size));
                    peaks.Add(Peak.Fit(clusters[^1]));
                }
            }
        }

        return true;
    }

    private List<Member> Spread(List<Member> few, int count) => annealer.Spread(few, count, density.Work + WorkOfSpreading);

    private Member? ImageOf(Member member, Symmetry symmetry)
    {
        bool isDrawn = double.IsFinite(density.Draw(member.Point, member.Hint, values, random));
        symmetry.Apply(values);
        return isDrawn ? annealer.AtValues() : null;
    }

    /// <summary>By importance sampling, which corrects a steady filter too. The members' shares would be far rougher.</summary>
    private double[] Weigh(Peak[] peaks, double noise)
    {
        var (mixture, point, weights) = (new ModeMixture(peaks), new double[density.Size], new double[peaks.Length]);
        double greatest = double.MinValue;
        for (int draw = 0; draw < DrawsForEachPeak * peaks.Length; draw++)
        {
            var peak = mixture.Draw(point, random);
            double logWeight = -mixture.LogDensity(point)
                + (noise < 1 ? density.Draw(point, peak.Hint, values, random) : density.LogAt(point, peak.Hint, values, random));
            if (logWeight > greatest)
            {
                weights = Array.ConvertAll(weights, weight => weight * Math.Exp(greatest - logWeight));
                greatest = logWeight;
            }

            Spans.AddScaled(weights, Math.Exp(logWeight - greatest), mixture.Responsibilities);
        }

        double total = Spans.Sum(weights);
        return Array.ConvertAll(weights, weight => total > 0 ? weight / total : 1.0 / peaks.Length);
    }
}
