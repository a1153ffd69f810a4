using PointMass.Data;

namespace PointMass.Graph;

/// <summary>Numbers a factor's levels so that they agree with whatever else labels the axis that it subscripts.</summary>
/// <param name="links">The model's axes.</param>
/// <param name="matcher">Takes the warnings.</param>
/// <param name="levelsOf">The levels that another array has by itself, if it is a factor.</param>
internal sealed class FactorLevels(AxisLinks links, AxisMatcher matcher, Func<string, AxisLabels?> levelsOf)
{
    /// <param name="factor">The factor.</param>
    /// <param name="leads">The axes that are bound.</param>
    /// <param name="isText">Whether it came as text, and so has no numbers of its own to fall back on.</param>
    /// <exception cref="InputException">A table that it looks rows up in lacks one of its labels.</exception>
    public DataArray Settle(DataArray factor, List<Lead> leads, bool isText)
    {
        LinkedAxis values = links[factor.Name, LinkedAxis.Values];
        AxisLabels own = factor.Levels!;
        foreach (Lead lead in leads.Where(lead => lead.Axis.Axis >= 0 && values.Family.Contains(lead.Axis)))
        {
            if (AxisKey.Shared(lead.Along.Labels, own).Select(pair => pair.Lead)
                .FirstOrDefault(key => key.IsUnique) is not { } key)
            {
                continue;
            }

            if (Factor.Stranger(factor, key.Parts[0]) is not { } stranger)
            {
                return Factor.Recode(factor, key.Parts[0]);
            }

            string cause = $"{factor.Source}: '{factor.Name}' has the label {Quotation.Of(stranger)}, which {lead.Along.Source} "
                + $"({key.Parts[0]}) does not have";
            matcher.Warn(isText
                ? throw new InputException($"{cause}. Add it there, or spell it alike in both.")
                : $"{cause}, so its levels go with the places there by their numbers, not by their names.");
            return factor;
        }

        // In a[home[i]] - a[away[i]], a team must have one number, even if it never played at home.
        AxisLabels[] all = [.. values.Links.SelectMany(link => link.To.Links).Select(link => link.To)
            .Where(other => other.Axis == LinkedAxis.Values).Distinct().OrderBy(other => other.Name, StringComparer.Ordinal)
            .Select(other => other == values ? own : levelsOf(other.Name)).OfType<AxisLabels>()];
        if (all.All(levels => levels.Keys.SequenceEqual(own.Keys)))
        {
            return factor;
        }

        string[] labels = [.. all
            .SelectMany(levels => Enumerable.Range(0, levels.Count).Select(levels.At)).OfType<string>().Distinct()];
        return Factor.Recode(factor, Array.Find(all, levels => levels.Count == labels.Length)
            ?? AxisLabels.Of(own.Name, Factor.Sort(labels)));
    }
}
