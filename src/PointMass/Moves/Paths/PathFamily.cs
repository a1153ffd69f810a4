using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>How a path move lays its lattice.</summary>
internal enum LatticeKind
{
    /// <summary>Over the range in which warm-up saw each state, or over all categories.</summary>
    Learned,

    /// <summary>At a random spacing over two decades, for tails and modes that warm-up missed.</summary>
    Window,

    /// <summary>At the scale of a state given its neighbours, for states that move only together.</summary>
    Fine,

    /// <summary>Over the range of the whole series, so that a state can reach any mode where others have been.</summary>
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

    public string? MovesOf(UnknownArray array) => !array.HasUsefulGrid ? null
        : structure.Layers.First(layer => layer.Array == array).Categories > 0 ? "forward-backward" : "path";

    public IEnumerable<MoveOffer> Candidates(ChainContext context) =>
        GridNeeds.OfLayers(context).SelectMany(needs => needs.IsLeftToNormalApproximation ? Safeguards(needs) : Offers(needs))
            .Where(offer => offer.Spec.Choice<LatticeKind>("lattice") switch
            {
                LatticeKind.Window => structure.Switches.Uses(Mechanism.WindowLattice),
                LatticeKind.Fine => structure.Switches.Uses(Mechanism.FineLattice),
                LatticeKind.Wide => structure.Switches.Uses(Mechanism.WideLattice),
                _ => true,
            });

    public MoveSpec SpecOf(GridOptions grid, LatticeKind lattice) => grid.ToSpec(Name).With("lattice", lattice);

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var (grid, lattice) = (GridOptions.Read(spec, structure), spec.Choice<LatticeKind>("lattice"));
        (string name, ILatticePlacement placement) = lattice switch
        {
            LatticeKind.Window => ("window path", Windows(context, grid.Layer, isFine: false)),
            LatticeKind.Fine => ("fine window path", Windows(context, grid.Layer, isFine: true)),
            LatticeKind.Wide => ("wide path", WholeRange(context, grid.Layer)),
            _ when grid.Layer.Categories > 0 => ("forward-backward", new CategoryPlacement(grid.Layer.Sites)),
            _ => ("learned path", LearnedProposals.Cells(context, grid.Layer, dragged: false)),
        };
        return new PathTuner(spec, name, grid, new PathMove(structure.Model, grid.PlacedBy(placement)));
    }

    private static LearnedPlacement WholeRange(ChainContext context, GridLayer layer)
    {
        int[] slots = layer.Layer.Slots;
        return context.Shared($"wide {slots[0]}", () => new LearnedPlacement(slots, layer.Array.IsInteger), (cells, learned) =>
        {
            var (low, high) = learned.RangeOf(slots);
            Array.Fill(cells.Centres, (low + high) / 2);
            Array.Fill(cells.Widths, high - low);
        });
    }

    private static WindowPlacement Windows(ChainContext context, GridLayer layer, bool isFine)
    {
        int[] slots = layer.Layer.Slots;
        return context.Shared($"window {slots[0]} {isFine}", () => new WindowPlacement(slots, layer.Array.IsInteger), Fit);

        void Fit(WindowPlacement window, PosteriorApproximation learned)
        {
            Array.ConvertAll(slots, slot => learned.Means[slot]).CopyTo(window.Means, 0);
            window.Sds = isFine ? null : Array.ConvertAll(slots, slot => learned.Sds[slot]);
            double typical = isFine
                ? PosteriorApproximation.Quantile(learned.ConditionalSds, slots, 0.25)
                : PosteriorApproximation.Quantile(learned.Sds, slots, 0.5);
            window.CommonSpacings = isFine ? (0.7 * typical, 2 * typical) : (0.1 * typical, 6 * typical);
        }
    }

    /// <summary>Beside the normal approximation, grids only look for what it misses.</summary>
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
