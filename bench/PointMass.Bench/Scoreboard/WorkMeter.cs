using PointMass.Diagnostics;
using PointMass.Draws;
using PointMass.Runs;
using PointMass.Sampling;

namespace PointMass.Bench.Scoreboard;

/// <summary>Makes a default fit one chain after another, and adds up the work that they count.</summary>
/// <param name="mostWork">Beyond this it gives up, by throwing <see cref="OperationCanceledException"/>.</param>
internal sealed class WorkMeter(double mostWork)
{
    public double Work { get; private set; }

    /// <summary>The part that went on starts and warm-up.</summary>
    public double WarmupWork { get; private set; }

    public FitResult Fit(IPosterior posterior, int seed)
    {
        var settings = FitPlan.SettingsOf("case", posterior, new FitOptions { Seed = seed });
        var stores = Enumerable.Range(1, settings.Chains).Select(number => Sample(posterior, settings, number)).ToArray();
        var draws = new MemoryDraws(settings.Columns, Array.ConvertAll(stores, store => store.Rows));
        return new FitResult(settings, draws, SummaryTable.Compute(draws), Array.ConvertAll(stores, store => store.Status));
    }

    private MemoryChainStore Sample(IPosterior posterior, RunSettings settings, int number)
    {
        using var chain = posterior.CreateChain(new ChainSettings(settings.Seed, number, settings.Warmup));
        var (store, row, before) =
            (new MemoryChainStore(number, settings.Columns.Count), new double[settings.Columns.Count], Work);
        void Count() =>
            Work = before + chain.Work is var total && total <= mostWork ? total : throw new OperationCanceledException();

        chain.WarmUp(_ => Count(), CancellationToken.None);
        WarmupWork += chain.Work;
        row[0] = chain.Read(row.AsSpan(1));
        store.Start(settings, row);
        for (int draw = 0; draw < settings.Draws; draw++)
        {
            chain.Advance();
            row[0] = chain.Read(row.AsSpan(1));
            store.Append(row);
            Count();
        }

        var status = new ChainStatus(settings.Draws, 0, 0, chain.Moves)
        {
            Concerns = chain.Concerns,
            Reexpressed = chain.Reexpressed,
            Search = chain.Search,
            Mass = chain.ReadMass(),
        };
        store.Save(chain, status, stopping: true);
        return store;
    }
}
