using PointMass.Graph;
using PointMass.Grids;
using PointMass.Inference;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// The options that all moves on a lattice have: the layer, its number of cells, the precision of its tables, and the most
/// segments into which a step may cut it.
/// </summary>
internal sealed record GridOptions(GridLayer Layer, int Cells, Precision Precision, int Segments = 1)
{
    private const int FewestToJudge = 8;

    // Only rounding should be left to refuse a path. If more than a quarter are refused, single precision is to blame.
    private const double LeastCorrectionRate = 0.75;

    /// <summary>The layer is of the spec's first target.</summary>
    public static GridOptions Read(MoveSpec spec, ModelStructure structure) =>
        new(LayerOf(spec, structure), spec.Number("cells"), spec.Choice<Precision>("precision"), spec.Number("segments"));

    public static GridLayer LayerOf(MoveSpec spec, ModelStructure structure) => structure.Layers.First(layer =>
        layer.Array.Variable.Name == spec.Targets[0] && layer.NumberInArray == spec.Number("layer"));

    public static MoveSpec SpecOf(string family, GridLayer layer, params IEnumerable<string> otherTargets) =>
        new MoveSpec(family, otherTargets.Prepend(layer.Array.Variable.Name)).With("layer", layer.NumberInArray);

    public MoveSpec ToSpec(string family, params IEnumerable<string> otherTargets) =>
        SpecOf(family, Layer, otherTargets).Sized("cells", Cells).Sized("precision", Precision).Sized("segments", Segments);

    public Grid PlacedBy(ILatticePlacement placement) => new(Layer.Layer, placement, Cells, Precision, Segments);

    public string Describe(bool usesSinglePrecision) =>
        FormattableString.Invariant($"{Cells} cells, {(usesSinglePrecision ? "single" : "double")} precision")
        + (Segments > 1 ? ", in segments" : "");

    /// <summary>
    /// Asks for double precision on the layer, and with it the filter on logs, if too many paths failed the correction to the
    /// exact density.
    /// </summary>
    public MoveReport JudgePrecision(AcceptanceCounts corrections) => new()
    {
        NeedsDoublePrecision = corrections is { Proposed: >= FewestToJudge, Rate: < LeastCorrectionRate } ? Layer : null,
    };
}
