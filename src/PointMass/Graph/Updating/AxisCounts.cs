using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>Finds the constants that count the places of an axis, such as <c>T</c>, so that they can grow with it.</summary>
internal sealed class AxisCounts(ModelSyntax model, NodeGraph fitted, AxisLinks links)
{
    private readonly List<AxisFamily> families = AxisFamily.All(SubscriptUse.In(model, fitted));
    private readonly ModelNames names = new([.. model.Data, .. model.Model]);

    /// <summary>The value that a constant has with the merged arrays; null if it counts none that has grown.</summary>
    /// <param name="name">The constant.</param>
    /// <param name="old">Its fitted value.</param>
    /// <param name="given">Its value in the new data, if any. It stands, unless it counts the new rows alone.</param>
    /// <param name="arrays">The merged arrays.</param>
    public double? Of(string name, double old, double? given, IEnumerable<Addition> arrays) => (
        from array in arrays.OrderByDescending(array => array.Rank)
        from axis in Enumerable.Range(LinkedAxis.Values, array.Placements.Length + 1)
        let placed = axis == LinkedAxis.Values ? array.Levels : array.Placements[axis]
        where placed is not null && placed.Extent > placed.OfOld.Length
        let offset = old - placed.OfOld.Length
        where Math.Abs(offset) <= 1 && (given ?? placed.OfNew.Length + offset) == placed.OfNew.Length + offset
            && EndsAlong(array.Old.Name, axis).Contains(name)
        select (double?)(placed.Extent + offset)).FirstOrDefault();

    /// <summary>Whether a loop along some array ends at a constant.</summary>
    public bool IsEnd(string name) => families.Exists(family => family.Ends.Contains(name));

    private static IEnumerable<ReferenceSyntax> ReferencesIn(IEnumerable<ExpressionSyntax?> parts) =>
        parts.SelectMany(part => part?.Descendants() ?? []).OfType<ReferenceSyntax>();

    /// <summary>The names on which the ends of the loops and ranges along an axis depend.</summary>
    private HashSet<string> EndsAlong(string array, int axis)
    {
        List<(string Name, int Axis)> axes = axis == LinkedAxis.Values
            ? [.. links[array, axis].Links.Select(link => (link.To.Name, link.To.Axis))]
            : [(array, axis)];
        var along = families.FindAll(family => family.Uses.Exists(use => axes.Contains((use.Name, use.Axis))));
        axes.AddRange(along.SelectMany(family => family.Uses).Select(use => (use.Name, use.Axis)));
        var references = ReferencesIn(names.Definitions.Values.SelectMany(all => all).SelectMany(relation => relation.Parts));
        var ranges = references.Concat(model.Declarations).SelectMany(reference =>
            reference.Subscripts.Where((_, at) => axes.Contains((reference.Name, at))));
        HashSet<string> ends = [.. along.SelectMany(family => family.Ends), .. ReferencesIn(ranges).Select(end => end.Name)];

        // An end may itself be computed, as in last <- n - 1.
        for (int known = 0; known < ends.Count;)
        {
            known = ends.Count;
            ends.UnionWith([.. ReferencesIn(ends.SelectMany(end => names.Definitions.GetValueOrDefault(end) ?? [])
                .OfType<DeterministicSyntax>().Select(relation => relation.Value)).Select(reference => reference.Name)]);
        }

        return ends;
    }
}
