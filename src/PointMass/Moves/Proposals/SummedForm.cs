using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Inference;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>The filters by which a search for modes can sum the states out, the cheapest first.</summary>
internal enum FilterKind
{
    Gaussian,
    Grid,
    FewParticles,
    MoreParticles,
    ManyParticles,
    None,
}

/// <summary>A way to sum out all of a model's unknowns but a few parameters.</summary>
/// <param name="Kind">Its filter.</param>
/// <param name="Density">Belongs to whoever asked for the form.</param>
internal sealed record SummedForm(FilterKind Kind, SummedDensity Density)
{
    /// <summary>A population will not cover more dimensions.</summary>
    public const int MostParameters = 20;

    /// <summary>More states would make the particles' likelihood too noisy or too dear.</summary>
    public const int MostStatesForParticles = 1000;

    // So few unknowns are cheaper to search all together, unless they are a series.
    private const int MostWithoutFilter = 8;

    // Counts with no bound are summed over this many values.
    private const int CellsOfCounts = 48;

    /// <summary>Whether a draw of the states came near the end of a grid that does not have all their values.</summary>
    public Predicate<double[]> IsCutOff { get; private init; } = _ => false;

    /// <summary>The filters that would leave few enough parameters, with those first that leave the fewest.</summary>
    public static IEnumerable<(FilterKind Kind, int Parameters)> KindsFor(ModelStructure structure)
    {
        bool isTiny = structure.Graph.Unknowns.Count <= MostWithoutFilter
            && structure.Arrays.All(array => array.Role != Role.Series);
        FilterKind[] kinds = isTiny ? [FilterKind.None] : Enum.GetValues<FilterKind>();
        return kinds.Select(kind => (kind, Left: (structure.Graph.Unknowns.Count - StatesOf(structure, kind)?.Length) ?? 0))
            .Where(own => own.Left is > 0 and <= MostParameters).OrderBy(own => own.Left);
    }

    /// <summary>
    /// A lower bound on the work of one likelihood: each particle runs the stored operations. It takes far less to find than
    /// the filter takes to build.
    /// </summary>
    public static double LeastWorkOf(ModelStructure structure, FilterKind kind)
    {
        var stored = structure.Graph.Stored;
        return ParticlesOf(kind) is > 0 and int particles
            ? particles * stored.Downstream(StatesOf(structure, kind)!).Sum(slot => WorkOfStored(stored.FusedAt(slot)))
            : 0;
    }

    /// <summary>Null if that filter cannot take the states, or leaves too many parameters or none.</summary>
    public static SummedForm? Of(ModelStructure structure, FilterKind kind)
    {
        var (model, graph) = (structure.Model, structure.Graph);
        if (StatesOf(structure, kind) is not { } states || graph.Unknowns.Count - states.Length is 0 or > MostParameters)
        {
            return null;
        }

        Unknown[] rest = [.. graph.Unknowns.ExceptBy(states, unknown => unknown.Slot)];
        switch (kind)
        {
            case FilterKind.None:
                return new(kind, new(model, rest, null, 0));
            case FilterKind.Gaussian:
                return new(kind, new(model, rest, new GaussianFilter(model, structure.Field, isUnconstrained: true), 0));
            case FilterKind.Grid:
                return OnGrid(model, LayerOf(structure)!, rest);
            case var _ when ParticlePlan.TryFor(graph, Array.ConvertAll(states, slot => graph.UnknownAt(slot)!)) is { } plan:
                var filter = new BootstrapFilter(model, plan, BootstrapFilter.Plain(ParticlesOf(kind)));
                return new(kind, new(model, rest, filter, filter.Work));
            default:
                return null;
        }
    }

    private static int ParticlesOf(FilterKind kind) =>
        kind switch { FilterKind.FewParticles => 32, FilterKind.MoreParticles => 96, FilterKind.ManyParticles => 288, _ => 0 };

    /// <summary>Processor cycles for one particle.</summary>
    private static double WorkOfStored(IFusedOperation? fused) =>
        fused switch { FusedSum sum => 3 + (8 * sum.Values.Length), FusedValue => 8, _ => 3 };

    /// <summary>The slots that a filter would sum out; null if it has none to take.</summary>
    private static int[]? StatesOf(ModelStructure structure, FilterKind kind) => kind switch
    {
        FilterKind.None => [],
        FilterKind.Gaussian => structure.Field?.Slots,
        FilterKind.Grid => LayerOf(structure)?.Layer.Slots,

        // Many particles are dear, and are worth it only for the modes that counts can have.
        not FilterKind.FewParticles when !structure.States.Any(state => state.IsInteger) => null,
        _ => structure.Arrays.Where(array => array.Role != Role.Parameter || array is { IsInteger: true, Unknowns.Length: > 1 })
            .SelectMany(array => array.Unknowns, (_, state) => state.Slot).ToArray()
            is { Length: > 0 and <= MostStatesForParticles } slots ? slots : null,
    };

    /// <summary>
    /// The only array of whole numbers, if they have few values or are independent counts. A short one has no layers.
    /// </summary>
    private static GridLayer? LayerOf(ModelStructure structure)
    {
        var graph = structure.Graph;
        if (structure.Arrays.Where(own => own is { IsInteger: true, Unknowns.Length: > 1 }).ToArray() is not [var array]
            || array.Obstacle is not null
            || Array.Exists(array.Unknowns, own => !own.IsInteger || graph.Stored.DependOn(own.Slot))
            || Layer.Cover(graph, Array.ConvertAll(array.Unknowns, own => own.Slot), most: 1) is not [var only])
        {
            return null;
        }

        var layer =
            new GridLayer(array with { Layers = [only] }, 0, Array.ConvertAll(only.Slots, slot => graph.UnknownAt(slot)!));
        return layer.Categories > 0 || (!only.IsLinked.Contains(true) && layer.Sites.All(site => site.Lower == 0)) ? layer : null;
    }

    private static SummedForm OnGrid(CompiledGraph model, GridLayer layer, Unknown[] rest)
    {
        int cells = layer.Categories > 0 ? layer.Categories : CellsOfCounts;
        var filter = new GridFilter(model, new(layer.Layer, new CategoryPlacement(layer.Sites), cells, Precision.Single));
        foreach (var (site, state) in layer.Sites.Index())
        {
            filter.Lattice.Place(site, state.Lower, cell: 0, spacing: 1);
        }

        return new(FilterKind.Grid, new(model, rest, filter, filter.Work))
        {
            IsCutOff = values => layer.Categories == 0 && Array.Exists(filter.States, slot => values[slot] > 0.8 * cells),
        };
    }
}
