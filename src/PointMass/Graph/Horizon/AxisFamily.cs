using PointMass.Language;

namespace PointMass.Graph;

/// <summary>
/// Loops and axes that all run over one thing, such as years, sites or ages. A loop whose counter runs along one of the axes
/// belongs, as does every axis that it runs along.
/// </summary>
internal sealed class AxisFamily
{
    private readonly HashSet<(string Name, int Axis)> axes = [];
    private readonly HashSet<Place> loops = [];

    private AxisFamily(SubscriptUse seed, List<SubscriptUse> all)
    {
        Length = seed.Extent;
        axes.Add((seed.Name, seed.Axis));
        for (int known = 0; known < axes.Count;)
        {
            known = axes.Count;
            loops.UnionWith(all.Where(Has).Select(use => use.Loop.Place));

            // A loop over the first few times may also define a short vector, such as the coefficients of the lags.
            axes.UnionWith(all.Where(use => loops.Contains(use.Loop.Place) && (use.Extent == 0 || 2 * use.Extent >= Length))
                .Select(use => (use.Name, use.Axis)));
        }

        Uses = all.FindAll(Has);
    }

    /// <summary>The length of the axis that it grew from.</summary>
    public int Length { get; }

    public List<SubscriptUse> Uses { get; }

    public bool IsLagged => Uses.Exists(use => use.IsShifted);

    /// <summary>The names on which the ends of its loops depend.</summary>
    public IEnumerable<string> Ends =>
        Uses.SelectMany(use => use.Loop.Values.Descendants()).OfType<ReferenceSyntax>().Select(end => end.Name);

    /// <summary>
    /// Families that share no axis. They grow from the model's own arrays first, from lagged ones, and from long ones.
    /// </summary>
    public static List<AxisFamily> All(List<SubscriptUse> uses)
    {
        List<AxisFamily> families = [];
        foreach (SubscriptUse seed in uses
            .OrderByDescending(use => (!use.IsCovariate && use.Extent > 0, use.IsShifted && use.Extent > 0, use.Extent)))
        {
            if (!families.Exists(family => family.Has(seed)) && new AxisFamily(seed, uses) is var grown
                && !families.Exists(family => family.axes.Overlaps(grown.axes)))
            {
                families.Add(grown);
            }
        }

        return families;
    }

    /// <summary>Whether the two run along different axes of one array, so that they cannot both be time.</summary>
    public bool Crosses(AxisFamily other) =>
        other != this && axes.Any(axis => other.axes.Any(theirs => theirs.Name == axis.Name));

    private bool Has(SubscriptUse use) => axes.Contains((use.Name, use.Axis));
}
