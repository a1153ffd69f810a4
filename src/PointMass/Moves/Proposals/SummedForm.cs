using PointMass.Graph;
using PointMass.Grids;
using PointMass.Inference;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>The filters by which a search for modes can sum the states out, in the order in which it tries them.</summary>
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

    /// <summary>The forms that a model has, the cheapest first. Each is made when it is asked for.</summary>
    public static IEnumerable<SummedForm> All(ModelStructure structure)
    {
        bool isTiny = structure.Graph.Unknowns.Count <= MostWithoutFilter
            && structure.Arrays.All(array => array.Role != Role.Series);
        FilterKind[] kinds = isTiny ? [FilterKind.None] : Enum.GetValues<FilterKind>();
        return kinds.Select(kind => Of(structure, kind)).OfType<SummedForm>();
    }

    /// <summary>Null if that filter cannot take the states, or leaves too many parameters or none.</summary>
    public static SummedForm? Of(ModelStructure structure, FilterKind kind) => kind switch
    {
        FilterKind.None => Beside(structure, []) is { } all ? new(kind, new(structure.Model, all, null, 0)) : null,
        FilterKind.Gaussian => structure.Field is { } field && Beside(structure, field.Slots) is { } rest
            ? new(kind, new(structure.Model, rest, new GaussianFilter(structure.Model, field, isUnconstrained: true), 0))
            : null,
        FilterKind.Grid => OnGrid(structure),
        _ => ByParticles(structure, kind),
    };

    private static Unknown[]? Beside(ModelStructure structure, int[] states) =>
        structure.Graph.Unknowns.Count - states.Length is > 0 and <= MostParameters
            ? [.. structure.Graph.Unknowns.ExceptBy(states, unknown => unknown.Slot)]
            : null;

    private static SummedForm? OnGrid(ModelStructure structure)
    {
        if (structure.Layers is not [{ Array.IsInteger: true } layer] || Beside(structure, layer.Layer.Slots) is not { } rest
            || !(layer.Categories > 0 || (!layer.Layer.IsLinked.Contains(true) && layer.Sites.All(site => site.Lower == 0))))
        {
            return null;
        }

        int cells = layer.Categories > 0 ? layer.Categories : CellsOfCounts;
        var filter = new GridFilter(structure.Model, new(layer.Layer, new CategoryPlacement(layer.Sites), cells, Precision.Single));
        foreach (var (site, state) in layer.Sites.Index())
        {
            filter.Lattice.Place(site, state.Lower, cell: 0, spacing: 1);
        }

        return new(FilterKind.Grid, new(structure.Model, rest, filter, filter.Work))
        {
            IsCutOff = values => layer.Categories == 0 && Array.Exists(filter.States, slot => values[slot] > 0.8 * cells),
        };
    }

    private static SummedForm? ByParticles(ModelStructure structure, FilterKind kind)
    {
        Unknown[] states = [.. structure.Arrays
            .Where(array => array.Role != Role.Parameter || array is { IsInteger: true, Unknowns.Length: > 1 })
            .SelectMany(array => array.Unknowns)];
        if (states.Length is 0 or > MostStatesForParticles
            || Beside(structure, Array.ConvertAll(states, state => state.Slot)) is not { } rest
            || ParticlePlan.TryFor(structure.Graph, states) is not { } plan)
        {
            return null;
        }

        int particles = kind switch { FilterKind.FewParticles => 32, FilterKind.MoreParticles => 96, _ => 288 };
        var filter = new BootstrapFilter(structure.Model, plan, BootstrapFilter.Plain(particles));
        return new(kind, new(structure.Model, rest, filter, filter.Work));
    }
}
