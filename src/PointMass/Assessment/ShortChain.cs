using PointMass.Diagnostics;
using PointMass.Draws;
using PointMass.Filtering;
using PointMass.Graph;
using PointMass.Sampling;

namespace PointMass.Assessment;

/// <summary>One chain of the default sampler, in memory, from a draw of a fit. It goes on until its draws are enough.</summary>
/// <param name="Draws">Of every variable that the data inform.</param>
/// <param name="LeastEss">The smallest effective sample size among them.</param>
internal sealed record ShortChain(IDraws Draws, double LeastEss)
{
    /// <summary>With fewer effective draws, nothing that follows from them can be trusted.</summary>
    public const double UsableEss = 50;

    private const int UsualDraws = 1000, MostRounds = 4, MostValues = 30_000_000, MostColumnsJudged = 400;
    private const double WantedEss = 200;

    // Rough processor cycles. Up to this a further round costs the user nothing.
    private const double CheapWork = 6e8;

    /// <param name="fit">The fit to start from.</param>
    /// <param name="graph">Its model, perhaps with fewer observations.</param>
    /// <param name="job">The seed.</param>
    /// <param name="progress">Told the fraction done, now and then.</param>
    /// <exception cref="InputException">No values make the data possible.</exception>
    public static ShortChain Run(Fitted fit, NodeGraph graph, Job job, Action<double> progress)
    {
        List<MonitoredVariable> kept = [.. graph.Variables.Where(variable => !variable.IsHidden && variable.Nodes.Any(node =>
                graph.Informed[node] && (graph.Nodes[node].Kind == NodeKind.Unknown
                    || (variable.IsRandom && graph.Nodes[node].Kind == NodeKind.Deterministic))))
            .Select(variable => new MonitoredVariable(variable))];
        var posterior = new Posterior(SamplerPlan.Compile(graph, new AutoSampler(), fit.Data), kept);
        var settings = new ChainSettings(job.Seed, 1, posterior.DefaultWarmup, job.Threads, fit.StartFor(graph));
        using IChain chain = WarmUp(posterior, settings, done => progress(done / 2), job.Cancellation);
        var columns = new DrawColumns(kept);
        var (rows, row) = (new RowBlocks(columns.Count), new double[columns.Count]);
        int length = Math.Clamp(MostValues / columns.Count, UsualDraws / 5, UsualDraws);
        for (int round = 1; ; round++)
        {
            double before = chain.Work;
            for (int draw = 0; draw < length; draw++)
            {
                progress(round > 1 ? 1 : 0.5 + (0.5 * draw / length));
                chain.Advance();
                row[0] = chain.Read(row.AsSpan(1));
                rows.Add(row);
            }

            var draws = new MemoryDraws(columns, [rows]);
            double ess = LeastEssOf(draws);
            bool isCheap = round * (chain.Work - before) < CheapWork;
            if (round == MostRounds || (long)rows.Count * columns.Count >= MostValues || (ess >= WantedEss && !isCheap))
            {
                return new ShortChain(draws, ess);
            }
        }
    }

    /// <summary>Rounding can put a draw on a bound, and part of a draw may not be enough to find the rest from.</summary>
    private static IChain WarmUp(Posterior posterior, ChainSettings settings, Action<double> progress, CancellationToken stop)
    {
        IChain chain = posterior.CreateChain(settings);
        try
        {
            chain.WarmUp(progress, stop);
            return chain;
        }
        catch (Exception failure)
        {
            chain.Dispose();
            if (failure is not InputException || settings.Initial is null)
            {
                throw;
            }

            return WarmUp(posterior, settings with { Initial = null }, progress, stop);
        }
    }

    /// <summary>Of every short variable, and of evenly spaced elements of the long ones.</summary>
    private static double LeastEssOf(MemoryDraws draws)
    {
        var (length, gap) = (draws.DrawsPerChain, 1 + (draws.Columns.Count / MostColumnsJudged));
        var (summariser, values) = (new ColumnSummariser(1, length, ColumnSummariser.ScoresFor(1, length)), new double[length]);
        double least = length;
        foreach (int column in draws.Columns.Variables.SelectMany(own => own.Columns.Where((_, i) => i % gap == 0)))
        {
            draws.Read(column, 1, values);
            least = summariser.Summarise("", "", values) is { Varies: true } summary && summary.BulkEss < least
                ? summary.BulkEss
                : least;
        }

        return least;
    }
}
