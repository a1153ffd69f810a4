using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// What a vector's law asks of an argument, such as that a matrix be positive definite. Each component's own law checks one part
/// of that. Components that no data inform are left out of the density, so one that is in it must take over their checks.
/// </summary>
/// <param name="Argument">The matrix or vector. Instances of a statement that share it have the same object.</param>
/// <param name="Components">The nodes that were given laws, in order.</param>
/// <param name="Margins">They are all positive if the argument is valid.</param>
/// <param name="Position">An argument of the components' laws that must not be negative.</param>
internal sealed record VectorCondition(object Argument, int[] Components, Expr[] Margins, int Position)
{
    /// <summary>
    /// Changes a component's law in place for each argument that the density reads but does not wholly check. That may inform
    /// more nodes, so call it again on a new graph until it returns false.
    /// </summary>
    /// <param name="graph">The model.</param>
    /// <param name="open">The conditions. Those that need no more attention are removed.</param>
    public static bool Enforce(NodeGraph graph, List<VectorCondition> open)
    {
        bool IsInformed(int node) => graph.Informed[node];
        var settled =
            open.Where(vector => Array.TrueForAll(vector.Components, IsInformed)).Select(vector => vector.Argument).ToHashSet();
        var ranges = new Lazy<WeightGraph>(() =>
            new WeightGraph(graph, Ancestry.Recursions(graph, Array.ConvertAll(graph.Nodes, _ => true))));
        bool hasChanged = false;
        foreach (var vector in open.Where(vector => Array.Exists(vector.Components, IsInformed) && settled.Add(vector.Argument)))
        {
            Expr[] doubtful = Array.FindAll(
                vector.Margins, margin => !(ranges.Value.RangeOf(ranges.Value.Operations.Add(margin)).Least >= 0));
            if (doubtful.Length > 0)
            {
                ref var node = ref graph.Nodes[Array.Find(vector.Components, IsInformed)];
                Expr[] arguments = [.. node.Arguments];
                var isValid = Expr.LessOrEqual(0, Expr.Fold(doubtful, Op.Min));
                arguments[vector.Position] = Expr.Select(isValid, arguments[vector.Position], -1);
                (node, hasChanged) = (node with { Arguments = arguments }, true);
            }
        }

        open.RemoveAll(vector => settled.Contains(vector.Argument));
        return hasChanged;
    }
}
