using PointMass.Diagnostics;
using PointMass.Inference;
using PointMass.Numerics;

namespace PointMass.Assessment;

/// <summary>
/// Bridge sampling (Meng and Wong 1996) between the posterior and a normal law of the parameters. With a random integrand the
/// bridge is between laws of the parameters and the filter's draws together, whose ratio is the same. The first half of the
/// posterior draws fits the normal law, and the second is one end of the bridge.
/// </summary>
internal sealed class Bridge
{
    // Proposals are cheaper than posterior draws, which also cost the chain's work.
    private const int ProposalsPerDraw = 2;

    private readonly PosteriorPoints points;
    private readonly RandomStream random;
    private readonly Peak normal;
    private readonly double[] point, scores;
    private readonly double logHeight;

    // Log ratios of the integrand to the normal density: at the posterior draws by their numbers, and at the proposals.
    private readonly SortedList<int, double> atDraws = [];
    private readonly List<double> atProposals = [];
    private readonly Queue<int> unused;

    public Bridge(Integrand integrand, PosteriorPoints points, RandomStream random)
    {
        int size = integrand.Density.Size, half = points.Count / 2;
        (Integrand, this.points, this.random, point, scores) = (integrand, points, random, new double[size], new double[size]);
        normal = Peak.Fit([.. Enumerable.Range(0, half).Select(draw =>
        {
            integrand.Density.Read(points.Unsettled(draw), point, random);
            return new Member([.. point], [], 0, 0);
        }).Where(member => Array.TrueForAll(member.Point, double.IsFinite))]);
        logHeight = -Enumerable.Range(0, size).Sum(i => Math.Log(Math.Sqrt(2 * Math.PI) * normal.Root[(i * size) + i]));
        unused = new(Enumerable.Range(half, points.Count - half).OrderBy(_ => random.NextBits()));
    }

    public Integrand Integrand { get; }

    public double LogIntegral { get; private set; }

    /// <summary>Of that log.</summary>
    public double Error { get; private set; } = double.PositiveInfinity;

    /// <summary>The posterior draws that it has used.</summary>
    public int Draws => atDraws.Count;

    public int DrawsLeft => unused.Count;

    /// <summary>Takes in so many more draws, with their proposals.</summary>
    public void Extend(int draws, Action tick)
    {
        for (; draws > 0 && unused.TryDequeue(out int draw); draws--)
        {
            tick();
            double[] values = points.At(draw);
            Integrand.Density.Read(values, point, random);
            double ratio = Integrand.LogAtDraw(point, values, random) - LogNormal();
            atDraws[draw] = double.IsFinite(ratio) ? ratio : double.PositiveInfinity;
            for (int proposal = 0; proposal < ProposalsPerDraw; proposal++)
            {
                Propose();
                atProposals.Add(Integrand.LogAt(point, values, random) - LogNormal());
            }
        }

        Solve();
    }

    private static double Logistic(double x) => 1 / (1 + Math.Exp(-x));

    private static double RelativeVariance(double[] terms) =>
        MathNet.Numerics.Statistics.ArrayStatistics.Variance(terms) / Math.Pow(terms.Average(), 2);

    private double LogNormal() => logHeight - (normal.SquaredDistance(point, scores) / 2);

    private void Propose()
    {
        for (int i = 0; i < point.Length; i++)
        {
            scores[i] = random.Normal();
            point[i] = normal.Mean[i] + Spans.Dot(normal.Root.AsSpan(i * point.Length, i + 1), scores);
        }
    }

    /// <summary>
    /// At the right constant, the chances that the draws came from the other end add up to the same at both ends. The error is
    /// Frühwirth-Schnatter's (2004), or Bennett's (1976) where that is larger, as it is when the ends hardly overlap.
    /// </summary>
    private void Solve()
    {
        double[] OfDraws(double log) => [.. atDraws.Values.Select(ratio => Logistic(log - ratio + Math.Log(ProposalsPerDraw)))];
        double[] OfProposals(double log) => [.. atProposals.Select(ratio => Logistic(ratio - log - Math.Log(ProposalsPerDraw)))];
        double[] finite = [.. atDraws.Values.Concat(atProposals).Where(double.IsFinite).DefaultIfEmpty()];
        var (low, high) = (Math.Max(finite.Min(), finite.Max() - 1e6) - 10, finite.Max() + 10);
        for (int halving = 0; halving < 40; halving++)
        {
            LogIntegral = (low + high) / 2;
            (low, high) = OfDraws(LogIntegral).Sum() > OfProposals(LogIntegral).Sum() ? (low, LogIntegral) : (LogIntegral, high);
        }

        var (draws, proposals) = (OfDraws(LogIntegral), OfProposals(LogIntegral));
        double effective = new SplitChains(1, draws.Length).Load(draws).EffectiveSize() is > 0 and var size ? size : draws.Length;
        double variance =
            (RelativeVariance(draws) / Math.Min(effective, draws.Length)) + (RelativeVariance(proposals) / proposals.Length);
        double overlap = draws.Concat(proposals).Sum(chance => chance * (1 - chance));
        variance = Math.Max(variance, (1 / overlap) - (1.0 / draws.Length) - (1.0 / proposals.Length));
        Error = variance >= 0 ? Math.Sqrt(variance) : double.PositiveInfinity;
    }
}
