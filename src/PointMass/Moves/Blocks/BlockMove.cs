using PointMass.Graph;
using PointMass.Grids;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// One sweep of the paper's block move over a layer. Blocks are taken in rounds, such that those of a round have a state
/// between them and so are independent. A round is split into parts with generators of their own, for threads to share.
/// </summary>
internal sealed class BlockMove : IMove, ITasks
{
    private const int MostParts = 4, ShortestPart = 200;

    private readonly BlockProposal[][] rounds;
    private readonly double[] partWork;
    private readonly RandomStream[] randoms = [.. Enumerable.Range(0, MostParts).Select(_ => new RandomStream(0))];
    private readonly AcceptanceCounts[] tallies = new AcceptanceCounts[MostParts];
    private BlockProposal[] round = [];
    private double[] values = [];
    private PassMemory[] pointers = [];

    /// <param name="model">The posterior.</param>
    /// <param name="layer">The states.</param>
    /// <param name="length">The states in a block; 0 for a whole chain.</param>
    /// <param name="overlap">The states that neighbouring blocks share; less than the length.</param>
    /// <param name="design">The shape of the cells.</param>
    /// <param name="placement">Where they lie.</param>
    public BlockMove(CompiledGraph model, Layer layer, int length, int overlap, CellDesign design, CellPlacement placement)
    {
        rounds = [.. Rounds(layer, length, overlap).Where(blocks => blocks.Length > 0)
            .Select(blocks => Parts(blocks).Select(part => new BlockProposal(model, part, design, placement)).ToArray())];
        partWork = Array.ConvertAll(rounds, parts => parts[0].Work);
        Work = rounds.Sum(parts => parts.Sum(part => part.Work));
    }

    public double Work { get; }

    public AcceptanceCounts Step(ChainState state)
    {
        var total = default(AcceptanceCounts);
        for (int i = 0; i < rounds.Length; i++)
        {
            (round, values, pointers) = (rounds[i], state.Values, state.Memories);
            for (int part = 0; part < round.Length; part++)
            {
                randoms[part].Reseed(state.Random.NextBits());
            }

            state.Workers.Run(this, round.Length, partWork[i]);
            for (int part = 0; part < round.Length; part++)
            {
                total += tallies[part];
            }
        }

        return total;
    }

    void ITasks.Run(int task, int worker) => tallies[task] = round[task].Step(values, randoms[task], pointers[worker]);

    private static IEnumerable<Layer> Rounds(Layer layer, int length, int overlap)
    {
        var times = new int[layer.Length];
        for (int site = 1; site < times.Length; site++)
        {
            times[site] = layer.IsLinked[site] ? times[site - 1] + 1 : 0;
        }

        if (length == 0 || length > times.Max())
        {
            return [layer];
        }

        int advance = length - overlap, count = (length + advance) / advance;
        return Enumerable.Range(0, count).Select(round =>
            layer.Where(site => times[site] >= round * advance
                && (times[site] - (round * advance)) % (count * advance) < length));
    }

    private static IEnumerable<Layer> Parts(Layer blocks)
    {
        int[] blockOf = blocks.SequenceOfSite();
        int blockCount = blockOf[^1] + 1, count = Math.Clamp(blocks.Length / ShortestPart, 1, Math.Min(MostParts, blockCount));
        return Enumerable.Range(0, count).Select(part => blocks.Where(site => (long)blockOf[site] * count / blockCount == part));
    }
}
