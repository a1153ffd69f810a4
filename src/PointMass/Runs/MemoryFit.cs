using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>A fit that leaves the disk alone.</summary>
internal sealed class MemoryFit(RunSettings settings) : IFitStore
{
    private readonly MemoryChainStore[] chains =
        [.. Enumerable.Range(1, settings.Chains).Select(chain => new MemoryChainStore(chain, settings.Columns.Count))];

    public IReadOnlyList<IChainStore> Chains => chains;

    public IDraws ReadDraws(RunSettings settings, int threads) =>
        new MemoryDraws(settings.Columns, Array.ConvertAll(chains, chain => chain.Rows));

    public void EndRound(FitRound round, RunSettings next)
    {
    }
}
