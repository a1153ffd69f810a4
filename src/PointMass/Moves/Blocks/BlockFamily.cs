using PointMass.Data;
using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>The paper's block move. It offers moves only if the user chose the paper's sampler.</summary>
internal sealed class BlockFamily(ModelStructure structure, PmpmhSampler? options, IDataSource? data) : IMoveFamily
{
    private readonly PaperGrid? paper = options is null ? null : new PaperGrid(structure, options, data);

    public string Name => "block";

    public Mechanism? Mechanism => null;

    public string? Obstacle => null;

    /// <summary>Whether the paper's sampler moves an array by blocks.</summary>
    public static bool Takes(UnknownArray array) => array is { Role: Role.Series, Layers.Count: > 0 };

    public string? MovesOf(UnknownArray array) =>
        paper is not null && Takes(array) ? $"PMPMH blocks on the {paper.Name} grid" : null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) => structure.Layers
        .Where(layer => paper is not null && Takes(layer.Array)).Select(layer => new MoveOffer(GridOptions.SpecOf(Name, layer)));

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new BlockTuner(spec, paper!, GridOptions.LayerOf(spec, structure).Layer, new double[structure.Graph.SlotCount]);
}
