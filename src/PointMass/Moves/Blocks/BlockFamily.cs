using PointMass.Data;
using PointMass.Graph;
using PointMass.Grids;

namespace PointMass.Moves;

/// <summary>
/// The paper's block move: as the user set it for the paper's sampler, and at one setting in the default's trial.
/// </summary>
internal sealed class BlockFamily(ModelStructure structure, PmpmhSampler? options, IDataSource? data) : IMoveFamily
{
    private const int TrialCells = 12, TrialLength = 4;
    private const double LearningRate = 0.2;

    // A grid about the state mixes best when it spans a few times the state's sd given its neighbours.
    private const double SpanInSds = 8;

    private readonly PaperGrid? paper = options is null ? null : new PaperGrid(structure, options, data);

    public string Name => "block";

    /// <summary>Whether the paper's sampler moves an array by blocks.</summary>
    public static bool Takes(UnknownArray array) => array is { Role: Role.Series, Layers.Count: > 0 };

    public static void SpanFromSds(double[] conditionalSds, double[] spans)
    {
        for (int slot = 0; slot < conditionalSds.Length; slot++)
        {
            spans[slot] = SpanInSds * conditionalSds[slot];
        }
    }

    public string? MovesOf(UnknownArray array) =>
        paper is not null && Takes(array) ? $"PMPMH blocks on the {paper.Name} grid" : null;

    public IEnumerable<MoveOffer> Candidates(ChainContext context) => paper is not null
        ? structure.Layers.Where(layer => Takes(layer.Array)).Select(layer => new MoveOffer(GridOptions.SpecOf(Name, layer)))
        : GridNeeds.OfLayers(context)
            .Where(needs => needs is { IsTrial: true, IsLinkedAndUnbounded: true, IsLeftToNormalApproximation: false })
            .Select(needs =>
                new MoveOffer(GridOptions.SpecOf(Name, needs.Layer)) { Order = needs.Number, LearningRate = LearningRate });

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var layer = GridOptions.LayerOf(spec, structure).Layer;
        if (paper is not null)
        {
            return new BlockTuner(spec, paper, layer, new double[structure.Graph.SlotCount]);
        }

        double[] spans = context.Shared(
            "spans", () => new double[structure.Graph.SlotCount], (spans, learned) => SpanFromSds(learned.ConditionalSds, spans));
        var design = new CellDesign(TrialCells, 1.0 / TrialCells);
        return new UntunedMove(
            spec,
            new BlockMove(structure.Model, layer, TrialLength, overlap: 1, design, new CellPlacement(null, spans)),
            new MoveSummary(Name, spec.Targets[0], $"state grid, {TrialCells} cells, blocks of {TrialLength}"));
    }
}
