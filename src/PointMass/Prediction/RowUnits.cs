using PointMass.Graph;

namespace PointMass.Prediction;

/// <summary>
/// Tells which animal or site a node belongs to, by the subscripts that all nodes of each row have in common. States given as
/// data cut an animal's history into several rows, or leave it none, but its subscripts still hold it together.
/// </summary>
internal sealed class RowUnits
{
    private readonly NodeGraph graph;

    // For each variable with a law in the rows: its axes that name the unit, in one order for all.
    private readonly Dictionary<Variable, List<int>> axes = [];

    /// <param name="graph">The model.</param>
    /// <param name="rows">The nodes of each row of one group of arrays.</param>
    public RowUnits(NodeGraph graph, IReadOnlyList<ArraySegment<int>> rows)
    {
        this.graph = graph;
        var members = rows.SelectMany(row => row.Where(node => graph.Nodes[node].Law is not null), (row, node) => (row, node))
            .GroupBy(member => graph.VariableOf(member.node), member => (First: member.row[0], Node: member.node)).ToList();
        members.ForEach(variable => axes[variable.Key] = []);

        // The rows' first states may lie in different arrays. The commonest serves to compare subscripts with.
        var reference = members.MaxBy(variable => variable.Count(member => graph.Nodes[member.Node].Kind == NodeKind.Unknown))!;
        var subscriptsOfRow = reference.DistinctBy(member => member.First)
            .ToDictionary(member => member.First, member => reference.Key.SubscriptsOf(member.Node));
        for (int axis = 0; axis < reference.Key.Dimensions.Length; axis++)
        {
            int[] matches = [.. members.Select(variable => Enumerable.Range(0, variable.Key.Dimensions.Length).FirstOrDefault(
                own => !axes[variable.Key].Contains(own) && variable.All(member =>
                    !subscriptsOfRow.TryGetValue(member.First, out int[]? row)
                        || variable.Key.SubscriptsOf(member.Node)[own] == row[axis]),
                -1))];
            for (int k = 0; k < members.Count && !matches.Contains(-1); k++)
            {
                axes[members[k].Key].Add(matches[k]);
            }
        }
    }

    /// <summary>The variables that have a law in the rows.</summary>
    public IEnumerable<Variable> Variables => axes.Keys;

    /// <summary>
    /// False if the rows have no subscript in common, as when the data are one long table with a column of sites.
    /// </summary>
    public bool HasSubscripts => axes.Values.First().Count > 0;

    /// <summary>A number that is the same for the nodes of one unit, and orders the units as R would.</summary>
    public long UnitOf(int node)
    {
        var variable = graph.VariableOf(node);
        int[] subscripts = variable.SubscriptsOf(node);
        return axes[variable].Index().Reverse().Aggregate(0L, (key, axis) =>
            (key * (1 + axes.Max(other => other.Key.Dimensions[other.Value[axis.Index]]))) + subscripts[axis.Item]);
    }
}
