using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>
/// Anneals a population and maps its peaks. One population can lose a mode by chance, so where there are several, more are
/// annealed until one finds nothing new. Not thread-safe.
/// </summary>
/// <param name="density">The posterior.</param>
/// <param name="annealer">On that density.</param>
/// <param name="hintAt">A first hint at a point.</param>
/// <param name="symmetriesAt">Those that hold, or nearly, at some values.</param>
/// <param name="values">Overwritten.</param>
/// <param name="random">The search's generator.</param>
internal sealed class ModeFinder(
    SummedDensity density, Annealer annealer, Func<double[], double[]> hintAt, Func<double[], IEnumerable<Symmetry>> symmetriesAt,
    double[] values, RandomStream random)
{
    private const int MostMembers = 384, MostRounds = 4, MostPeaks = 24, DrawsForNoise = 10, DrawsForEachPeak = 60;

    // Above this sd of its log weights, a filter's errors could pass for modes or hide them. Those of a normal approximation
    // change slowly with the parameters, so for a long series it is the sd for each state that counts.
    private const double MostNoise = 2.5, MostNoiseOfState = 0.15, MostNoiseOfParticles = 2;

    // In log density, beside three sds of a filter's noise.
    private const double DepthOfValley = 1.5;

    // A mode of this weight that only the last population found means that there may be more.
    private const double WeightOfNews = 0.01;

    // Of the clusters that only the hot population has, the highest few are cooled.
    private const int MostLost = 3;

    // Such a cluster, or a scout, is ignored if it lies this far below the top in log density.
    private const double DepthOfLost = 30;

    // A population that drifted for this many times the usual work may have ended in one mode of several.
    private const double HardInUsualWork = 2.5;

    // Processor cycles for giving one small cluster its shape.
    private const double WorkOfSpreading = 1e8;

    private double noise;

    private int Fewest => 32 + (4 * density.Size);

    /// <summary>The work that the smallest population is likely to take.</summary>
    public double LeastWork => Fewest * WorkEach;

    private double WorkEach => Annealer.EvaluationsEach(density.Size) * density.WorkOfOne;

    /// <summary>Null if the filter is too rough, or if no population reached the posterior within the most work.</summary>
    /// <param name="scouts">
    /// Values that local searches have settled on. They test the filter, and may lie in a mode that is too narrow to anneal into.
    /// </param>
    /// <param name="usualWork">For the first population.</param>
    /// <param name="mostWork">For all of them.</param>
    public ModeMap? Find(double[][] scouts, double usualWork, double mostWork)
    {
        var known = new List<Member>();
        double[] weights = Array.ConvertAll(scouts, scout => density.Weigh(density.HintFrom(scout), [.. scout], random));
        foreach (double[] scout in scouts.Where((_, i) => !(weights[i] < weights.Max() - DepthOfLost)))
        {
            scout.CopyTo(values, 0);
            if (MemberAtValues() is not { } member || !IsSteady([member]))
            {
                return null;
            }

            known.Add(member);
        }

        ModeMap? map = null;
        bool wantsMore = true;
        for (int round = 0; round < MostRounds && wantsMore; round++)
        {
            double work = round == 0 ? usualWork : Math.Max(usualWork, (mostWork - density.Work) / (2 * MostRounds));
            int count = (int)Math.Clamp(work / WorkEach, Fewest, MostMembers);
            if (annealer.Run(annealer.Scatter(count, hintAt), count, mostWork) is not { } members || !IsSteady(members))
            {
                break;
            }

            bool wasHard = density.Work > HardInUsualWork * count * WorkEach;
            map = Map([.. members, .. round == 0 ? known : []], map);
            wantsMore = map.MayLackModes || (round == 0 && (map.Modes > 1 || wasHard));
        }

        return map;
    }

    private bool IsSteady(Member[] members) => (noise = Noise(members)) < (density.Accuracy == Accuracy.Unbiased
        ? MostNoiseOfParticles
        : Math.Max(MostNoise, MostNoiseOfState * Math.Sqrt(members[0].Hint.Length)));

    /// <summary>The sd of the log weight of a draw of the states, given the parameters. NaN if many draws fail.</summary>
    private double Noise(Member[] members)
    {
        double squares = 0;
        int count = 0;
        for (int pair = 0; pair < DrawsForNoise; pair++)
        {
            var (point, hint, _, _) = members[random.Below(members.Length)];
            double difference = density.Draw(point, hint, values, random) - density.Draw(point, hint, values, random);
            (squares, count) = double.IsFinite(difference) ? (squares + (difference * difference), count + 1) : (squares, count);
        }

        return 2 * count > DrawsForNoise ? Math.Sqrt(squares / (2 * count)) : double.NaN;
    }

    /// <summary>Of a new population together with the earlier ones.</summary>
    private ModeMap Map(Member[] members, ModeMap? earlier)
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
            if (lost[0].LogDensity > split[0][0].LogDensity - DepthOfLost && Spread(lost, enough) is var cooled
                && !clusters.Exists(known => Clustering.Reaches(cooled, Peak.Fit(known))))
            {
                clusters.Add(cooled);
            }
        }

        bool hasRoom = TryAddImages(clusters, enough);
        Peak[] peaks = [.. clusters.Select(cluster => Peak.Fit(cluster) with { Weight = 1.0 / clusters.Count })];
        int[] modes = Clustering.Modes(clusters, peaks);
        double[] weights = peaks.Length == 1 ? [1] : Weigh(peaks);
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
        return isDrawn ? MemberAtValues() : null;
    }

    private Member? MemberAtValues()
    {
        var point = new double[density.Size];
        density.Read(values, point, random);
        return annealer.At(point, density.HintFrom(values));
    }

    /// <summary>By importance sampling, which corrects a steady filter too. The members' shares would be far rougher.</summary>
    private double[] Weigh(Peak[] peaks)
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
