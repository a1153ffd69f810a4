using System.Globalization;
using PointMass.Graph;

namespace PointMass.Sampling;

/// <summary>Reads what the user asks to keep: names such as <c>x</c>, <c>x[2:3]</c>, <c>N[1,]</c> and <c>deviance</c>.</summary>
internal static class MonitorList
{
    private const string AllDefaults = "*";

    /// <summary>The variables in the order of their first mention. Several subsets of one are merged.</summary>
    /// <param name="graph">The model and its data.</param>
    /// <param name="names">The monitors; the default ones when null.</param>
    /// <param name="warn">If given, is told of each monitor that the model does not have, which is then left out.</param>
    /// <exception cref="InputException">The model does not have a monitor; or, with a way to warn, any of them.</exception>
    public static List<MonitoredVariable> Read(FactorGraph graph, IReadOnlyList<string>? names, Action<string>? warn = null)
    {
        var found = new List<MonitoredVariable>();
        var refusals = new List<InputException>();
        foreach (string name in names ?? [AllDefaults])
        {
            try
            {
                found.AddRange(name == AllDefaults ? Defaults(graph) : [Read(graph.Nodes, name)]);
            }
            catch (InputException refusal) when (warn is not null)
            {
                refusals.Add(refusal);
            }
        }

        if (found.Count == 0 && refusals.Count > 0)
        {
            throw refusals[0];
        }

        refusals.ForEach(refusal => warn!(refusal.Message));
        return [.. found.GroupBy(monitor => monitor.Variable.Name).Select(parts => Merge([.. parts]))];
    }

    /// <summary>
    /// Every stochastic unknown, every scalar that depends on one, and every level that stands in for innovations.
    /// </summary>
    private static IEnumerable<MonitoredVariable> Defaults(FactorGraph graph) =>
        from variable in graph.Nodes.Variables
        where !variable.IsHidden && variable.Nodes.Any(node => graph.Nodes.Nodes[node].Kind switch
        {
            NodeKind.Unknown => true,
            NodeKind.Deterministic => variable.IsRandom || variable.Length == 1 || graph.UnknownAt(node) is not null,
            _ => false,
        })
        select new MonitoredVariable(variable);

    private static MonitoredVariable Merge(List<MonitoredVariable> parts)
    {
        int[]? offsets = parts.Exists(part => part.Offsets is null)
            ? null
            : [.. parts.SelectMany(part => part.Offsets!).Distinct().Order()];
        return parts[0] with { Offsets = offsets?.Length == parts[0].Variable.Length ? null : offsets };
    }

    private static MonitoredVariable Read(NodeGraph graph, string text)
    {
        string[] parts = text.Split('[', 2, StringSplitOptions.TrimEntries);
        if (MonitoredVariable.Find(graph, parts[0]) is not { } whole)
        {
            var names = graph.Variables.Where(other => !other.IsHidden).Select(other => other.Name);
            throw new InputException($"There is no '{parts[0]}' in the model to monitor. It has: {string.Join(", ", names)}.");
        }

        if (parts is not [_, var subscripts and not "]"])
        {
            return whole;
        }

        int[] extents = whole.Variable.Dimensions is [] ? [1] : whole.Variable.Dimensions;
        string[] ranges = subscripts.EndsWith(']') ? subscripts[..^1].Split(',', StringSplitOptions.TrimEntries) : [];
        int[] offsets = ranges.Length == extents.Length ? [0] : [];
        for (int axis = extents.Length - 1; axis >= 0 && offsets.Length > 0; axis--)
        {
            (int extent, int[] chosen) = (extents[axis], ReadRange(ranges[axis], extents[axis]));
            offsets = [.. offsets.SelectMany(offset => chosen.Select(subscript => (offset * extent) + subscript - 1))];
        }

        return offsets.Length > 0 ? whole with { Offsets = offsets } : throw new InputException(
            $"'{text}' cannot be monitored: the model has {parts[0]}[{string.Join(',', extents.Select(most => $"1:{most}"))}]. "
            + "Each subscript must be a number or a range within these, or empty for all.");
    }

    /// <summary>The subscripts that <c>3</c>, <c>2:5</c> or nothing stand for; none unless all are within the extent.</summary>
    private static int[] ReadRange(string text, int extent)
    {
        int[] ends = text == "" ? [1, extent] : Array.ConvertAll(
            text.Split(':'), end => int.TryParse(end, CultureInfo.InvariantCulture, out int number) ? number : 0);
        bool isValid = ends.Length <= 2 && ends[0] >= 1 && ends[0] <= ends[^1] && ends[^1] <= extent;
        return isValid ? [.. Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)] : [];
    }
}
