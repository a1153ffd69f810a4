using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// What a layer calls for, in the light of a chain's warm-up: whether a learned lattice, and of how many cells.
/// </summary>
internal sealed class GridNeeds
{
    // A sum over a lattice is close to the integral once the spacing is under about twice the state's conditional sd.
    private const double SpacingInSds = 1.8;

    // The cells are enough for this share of the sites.
    private const double SitesServed = 0.75;

    // Counts cost several times as much a cell. Reals get their larger sizes only on trial.
    private const int MostCountCells = 16, MostLearningCells = 24, MostTrialCells = 48;

    // With fewer, most lanes of a vector would be idle.
    private const int FewestSegments = 8;

    private const double LeastLengthInOverlaps = 1.75;

    private static readonly int[] CellLadder = [8, 12, 16, 24, 32, 48, 64];

    private readonly ModelStructure structure;
    private readonly Request request;
    private readonly int neededRung, rung;

    private GridNeeds(ModelStructure structure, Request request, PosteriorApproximation learned, int number)
    {
        (this.structure, this.request, Number, Layer) = (structure, request, number, structure.Layers[number]);
        int mostCells = Layer.Array.IsInteger ? MostCountCells : IsTrial ? MostTrialCells : MostLearningCells;
        neededRung = NeededRung(learned);
        rung = Math.Min(neededRung, Array.IndexOf(CellLadder, mostCells));
    }

    public GridLayer Layer { get; }

    /// <summary>The layer's place among the model's.</summary>
    public int Number { get; }

    public bool IsTrial => request.IsTrial;

    public bool IsOnlyLayer => structure.Layers.Length == 1;

    public bool HasDistantModes => request.HaveDistantModes.Contains(Layer);

    /// <summary>Whether another move takes these states, so that grids need only guard against what it misses.</summary>
    public bool NeedsOnlySafeguards => request.Scope == Scope.Safeguards && !Layer.Array.IsInteger && !HasDistantModes;

    /// <summary>
    /// Whether the states form a series that is not of categories, so that a lattice can be too coarse or too narrow.
    /// </summary>
    public bool IsLinkedAndUnbounded => Layer.Categories == 0 && Layer.Layer.IsLinked.AsSpan().Contains(true);

    /// <summary>Whether the cells that can be afforded are too wide for states that move only together.</summary>
    public bool IsTooCoarse => neededRung > rung;

    public int Cells => Layer.Categories > 0 ? Layer.Categories : CellLadder[rung];

    /// <summary>On trial, also a size down, and a size up unless there are other layers to try too.</summary>
    public int[] CellsToTry =>
        Layer.Categories > 0 || !IsTrial ? [Cells] : CellLadder[(rung - 1)..(rung + (IsOnlyLayer ? 2 : 1))];

    /// <summary>The groups of parameters that act on the layer.</summary>
    public IEnumerable<ParameterGroup> Groups => structure.Groups.Where(group => group.Touches.Contains(Layer.Array));

    /// <summary>Of each layer that a grid can take, and that the request covers.</summary>
    public static IEnumerable<GridNeeds> OfLayers(ModelStructure structure, Request request, PosteriorApproximation learned) =>
        from layer in structure.Layers.Index()
        where layer.Item.Array.HasUsefulGrid && (layer.Item.Categories > 0 || request.Scope != Scope.Categories)
        select new GridNeeds(structure, request, learned, layer.Index);

    /// <summary>The layer is cut into segments if it may be, and they would be well longer than their overlap.</summary>
    public GridOptions WithCells(int cells, bool mayCut = true)
    {
        if (request.NeedDoublePrecision.Contains(Layer))
        {
            return new(Layer, cells, Precision.Double);
        }

        int segments = (int)(Layer.Sites.Length / (LeastLengthInOverlaps * Grid.OverlapFor(cells)));
        bool isCut = mayCut && segments >= FewestSegments && Layer.Categories == 0 && structure.CanCut(Layer);
        return new(Layer, cells, Precision.Single, isCut ? Math.Min(segments, Hardware.MostLanes) : 1);
    }

    private int NeededRung(PosteriorApproximation learned)
    {
        var needs = new double[learned.Means.Length];
        foreach (int slot in Layer.Layer.Slots)
        {
            double range = (learned.Highs[slot] - learned.Lows[slot]) * learned.Unexplained[slot];
            needs[slot] = range / (SpacingInSds * learned.ConditionalSds[slot]);
        }

        double need = PosteriorApproximation.Quantile(needs, Layer.Layer.Slots, SitesServed);
        return Math.Max(1, CellLadder.Count(cells => cells < need));
    }
}
