using PointMass.Draws;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Prediction;

/// <summary>
/// The log density of each observation given its parents. A vector with one law counts as one observation: its observed
/// components come first in the graph, so their laws make up its density with the missing ones integrated out.
/// </summary>
internal static class PointwiseLikelihood
{
    /// <exception cref="InputException">A named variable is not observed, or a draw that is needed is missing.</exception>
    public static DerivedRows Plan(NodeGraph graph, IDraws draws, IReadOnlyList<string>? names) =>
        new(graph, draws, [.. Columns(graph, ObservedVariables.Choose(graph, names), _ => true)], _ => false, seed: 0);

    /// <summary>A column for each observation of the variables that passes a test.</summary>
    public static IEnumerable<DerivedColumn> Columns(NodeGraph graph, List<Variable> variables, Func<int, bool> isWanted)
    {
        var vectorOf = graph.Vectors.SelectMany(vector => vector.Select(node => (node, vector))).ToDictionary();
        bool IsTaken(int node) => graph.Nodes[node].Kind == NodeKind.Observed && isWanted(node);
        return variables.SelectMany(variable => variable.Nodes.Where(IsTaken)
            .Select(node => vectorOf.GetValueOrDefault(node) ?? [node]).Distinct().OrderBy(nodes => nodes[0])
            .Select(nodes => ColumnOf(graph, variable, nodes, nodes.Where(IsTaken))));
    }

    /// <summary>The joint log density of some observed nodes, under a name such as <c>ages[4,1:3]</c>.</summary>
    public static DerivedColumn ColumnOf(NodeGraph graph, Variable variable, int[] named, IEnumerable<int> observed)
    {
        Expr[] terms =
            [.. observed.Select(node => graph.Nodes[node]).Select(node => node.Law!.LogDensity(node.Value, node.Arguments))];
        return new DerivedColumn(variable.NameOf(named), variable.Name, null, [Expr.Possible(Expr.Sum(terms))]);
    }
}
