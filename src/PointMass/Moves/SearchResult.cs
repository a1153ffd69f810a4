using PointMass.Inference;

namespace PointMass.Moves;

/// <summary>What came of a fit's search for modes. All its chains share it. Immutable.</summary>
/// <param name="Map">Null if no search could be made.</param>
/// <param name="Filter">What summed the states out.</param>
/// <param name="Obstacle">Why none could be made, as a clause for users.</param>
internal sealed record SearchResult(ModeMap? Map, FilterKind Filter = FilterKind.None, string? Obstacle = null)
{
    /// <summary>Rough processor cycles, with those of any attempts that failed.</summary>
    public double Work { get; init; }

    /// <summary>With no map, the starts that were found on the way, if any: one for each of the first chains.</summary>
    public double[]?[] Starts { get; init; } = [];

    public static SearchResult None(string obstacle) => new(null, Obstacle: obstacle);
}
