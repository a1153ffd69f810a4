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
    public static DerivedRows Plan(NodeGraph graph, IDraws draws, IReadOnlyList<string>? names)
    {
        var vectorOf = graph.Vectors.SelectMany(vector => vector.Select(node => (node, vector))).ToDictionary();
        var columns = new List<DerivedColumn>();
        foreach (var variable in ObservedVariables.Choose(graph, names))
        {
            foreach (int[] nodes in variable.Nodes.Where(IsObserved).Select(node => vectorOf.GetValueOrDefault(node) ?? [node])
                .Distinct().OrderBy(nodes => nodes[0]))
            {
                Expr[] terms = [.. nodes.Where(IsObserved).Select(node => graph.Nodes[node])
                    .Select(n => n.Law!.LogDensity(n.Value, n.Arguments))];
                columns.Add(new DerivedColumn(NameOf(variable, nodes), variable.Name, null, [Expr.Possible(Expr.Sum(terms))]));
            }
        }

        return new DerivedRows(graph, draws, columns, _ => false, seed: 0);

        bool IsObserved(int node) => graph.Nodes[node].Kind == NodeKind.Observed;
    }

    /// <summary>Such as <c>ages[4,1:3]</c>.</summary>
    private static string NameOf(Variable variable, int[] nodes)
    {
        var ranges = variable.SubscriptsOf(nodes[0])
            .Zip(variable.SubscriptsOf(nodes[^1]), (from, to) => from == to ? $"{from}" : $"{from}:{to}");
        return variable.Dimensions.Length == 0 ? variable.Name : $"{variable.Name}[{string.Join(',', ranges)}]";
    }
}
