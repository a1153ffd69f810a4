using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>Which of the <see cref="LatticePlacements"/> a path move has.</summary>
internal enum LatticeKind
{
    Learned,
    Window,
    Fine,
    Wide,
}

/// <summary>Redraws a whole layer on a lattice, with the parameters held.</summary>
internal sealed class PathFamily(ModelStructure structure) : IMoveFamily
{
    private const int WindowCells = 16, FineCountCells = 8, WideCells = 32;

    // Windows are insurance against a mode or a tail that warm-up missed, so they always run now and then. Where distant modes
    // were seen there will be rarer ones, which no trial can show and which only wide cells visit often enough.
    private const double LeastWindowRate = 0.125, LeastWideRate = 2;

    // Moves that only explore are not worth more while warm-up learns.
    private const double ExploringRate = 0.2;

    public string Name => "path";

    public Mechanism? Mechanism => Switches.Mechanism.Path;

    public string? Obstacle =>
        structure.Arrays.Any(array => array.HasUsefulGrid) ? null : "the chain holds no states that a grid can take";

    public string? MovesOf(UnknownArray array) => !array.HasUsefulGrid ? null
        : structure.Layers.First(layer => layer.Array == array).Categories > 0 ? "forward-backward" : "path";

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
        GridNeeds.OfLayers(structure, request, context.Approximation!)
            .SelectMany(needs => needs.NeedsOnlySafeguards ? Safeguards(needs) : Offers(needs))
            .Where(offer => offer.Spec.Choice<LatticeKind>("lattice") switch
            {
                LatticeKind.Window => structure.Switches.Uses(Switches.Mechanism.WindowLattice),
                LatticeKind.Fine => structure.Switches.Uses(Switches.Mechanism.FineLattice),
                LatticeKind.Wide => structure.Switches.Uses(Switches.Mechanism.WideLattice),
                _ => true,
            });

    public MoveSpec SpecOf(GridOptions grid, LatticeKind lattice) => grid.ToSpec(Name).With("lattice", lattice);

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var grid = GridOptions.Read(spec, structure);
        var (name, cells) = spec.Choice<LatticeKind>("lattice") switch
        {
            LatticeKind.Window => ("window path", LatticePlacements.Window(grid.Layer, isFine: false)),
            LatticeKind.Fine => ("fine window path", LatticePlacements.Window(grid.Layer, isFine: true)),
            LatticeKind.Wide => ("wide path", LatticePlacements.Wide(grid.Layer)),
            _ => (grid.Layer.Categories > 0 ? "forward-backward" : "learned path", LatticePlacements.Learned(grid.Layer, false)),
        };
        return new PathTuner(spec, name, structure.Model, grid, cells);
    }

    /// <summary>Beside another move of the same states, grids only look for what it misses.</summary>
    private IEnumerable<MoveOffer> Safeguards(GridNeeds needs)
    {
        yield return Offer(needs, LatticeKind.Window, WindowCells);
        if (!needs.IsTrial && needs.IsOnlyLayer)
        {
            yield return Offer(needs, LatticeKind.Wide, WideCells);
        }
    }

    private IEnumerable<MoveOffer> Offers(GridNeeds needs)
    {
        // While warm-up learns, a collapsed move draws the same paths and moves the parameters too.
        if (needs.IsTrial || !needs.Groups.Any())
        {
            yield return Offer(needs, LatticeKind.Learned, needs.Cells);
        }

        if (!needs.IsLinkedAndUnbounded)
        {
            yield break;
        }

        yield return Offer(needs, LatticeKind.Window, WindowCells);
        bool isInteger = needs.Layer.Array.IsInteger;
        if (needs.IsTooCoarse || !needs.IsOnlyLayer)
        {
            yield return Offer(needs, LatticeKind.Fine, isInteger ? FineCountCells : WindowCells);
        }

        if (needs.IsTrial ? needs.HasDistantModes : !isInteger)
        {
            yield return Offer(needs, LatticeKind.Wide, WideCells);
        }
    }

    /// <summary>Wide cells may flip a whole series at once, so they hold none of its states.</summary>
    private MoveOffer Offer(GridNeeds needs, LatticeKind lattice, int cells) =>
        new(SpecOf(needs.WithCells(cells, mayCut: lattice != LatticeKind.Wide), lattice))
        {
            Order = needs.Number,
            LeastRate = lattice switch { LatticeKind.Window => LeastWindowRate, LatticeKind.Wide => LeastWideRate, _ => 0 },
            LearningRate = lattice is LatticeKind.Window or LatticeKind.Wide ? ExploringRate : null,
        };
}
