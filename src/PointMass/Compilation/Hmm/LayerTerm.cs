using PointMass.Graph;

namespace PointMass.Compilation;

/// <summary>How the factors of one family touch a layer.</summary>
/// <param name="Family">Their family.</param>
/// <param name="Child">The leaf that is a site.</param>
/// <param name="Parent">The leaf that is the site before it; -1 for unaries.</param>
/// <param name="IsFirstPair">Whether no earlier pair writes to the same tables.</param>
internal sealed record TermRole(Family Family, int Child, int Parent, bool IsFirstPair);

/// <summary>The factors that have one role in a layer.</summary>
/// <param name="Role">That role.</param>
/// <param name="Instances">The family's instances, in the order of their sites.</param>
/// <param name="Sites">The site of each: the later one, for a pair.</param>
internal sealed record LayerTerm(TermRole Role, List<int> Instances, List<int> Sites)
{
    public bool IsPair => Role.Parent >= 0;

    /// <summary>Files each factor of a layer under its role. First pairs come before the rest.</summary>
    public static LayerTerm[] AllOf(FactorGraph graph, Layer layer)
    {
        var terms = new Dictionary<TermRole, LayerTerm>();
        for (int site = 0; site < layer.Length; site++)
        {
            int before = layer.IsLinked[site] ? layer.Slots[site - 1] : -2;
            int after = site + 1 < layer.Length && layer.IsLinked[site + 1] ? layer.Slots[site + 1] : -2;
            bool hasPair = false;
            foreach (int factor in graph.FactorsOf(layer.Slots[site]))
            {
                var family = graph.Families[graph.FamilyOf(factor)];
                int instance = graph.InstanceOf(factor), parent = family.LeafOf(before, instance);
                if (family.LeafOf(after, instance) < 0)
                {
                    var role = new TermRole(family, family.LeafOf(layer.Slots[site], instance), parent, parent >= 0 && !hasPair);
                    var term = terms.GetValueOrDefault(role) ?? (terms[role] = new(role, [], []));
                    term.Instances.Add(instance);
                    term.Sites.Add(site);
                    hasPair |= parent >= 0;
                }
            }
        }

        return [.. terms.Values.Where(term => term.Role.IsFirstPair), .. terms.Values.Where(term => !term.Role.IsFirstPair)];
    }
}
