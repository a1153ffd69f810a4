using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Replaces the conditionals of each long normal vector by the <see cref="PrecisionRowLaw">rows of its precision matrix</see>.
/// The joint law is the same, but a sparse matrix stays sparse, and only its determinant or its inverse is left to compute.
/// </summary>
internal sealed class PrecisionRows : IRewrite
{
    // Each set of components is a matrix to invert. With more sets than this, it is cheaper to hold the missing values.
    private const int MostBlocks = 3;

    public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest) =>
        rest(draft with { Nodes = Of(RootProducts.Of(draft.Nodes)) });

    /// <summary>The graph itself if no data inform such a vector.</summary>
    public static NodeGraph Of(NodeGraph graph)
    {
        var informed = graph.LongVectors.Where(vector => Array.Exists(vector.Nodes, node => graph.Informed[node])).ToList();
        if (informed.Count == 0)
        {
            return graph;
        }

        var nodes = graph.Nodes.ToList();
        foreach (var alike in informed.GroupBy(vector => vector.Matrix))
        {
            // The first components of a chain have the covariance of their own block, and the rest are drawn afterwards.
            int[] Leading(NormalVector vector) =>
                [.. vector.Order.Take(1 + Array.FindLastIndex(vector.Order, i => graph.Informed[vector.Nodes[i]])).Order()];
            var blocks = alike.Key.IsCovariance ? alike.GroupBy(vector => string.Join(',', Leading(vector))).ToList() : [];
            if (blocks.Count is 0 or > MostBlocks)
            {
                Replace(nodes, [.. alike], [.. Enumerable.Range(0, alike.Key.Shape.Size)]);
                continue;
            }

            blocks.ForEach(block => Replace(nodes, [.. block], Leading(block.First())));
        }

        var hidden =
            new Variable("values behind matrices", [nodes.Count - graph.Nodes.Length], graph.Nodes.Length) { IsHidden = true };
        Node[] all = [.. nodes];
        return new NodeGraph(
            [.. graph.Variables, .. hidden.Length > 0 ? [hidden] : Array.Empty<Variable>()], all, NodeOrder.Of(all))
        {
            Vectors = graph.Vectors,
        };
    }

    private static void Replace(List<Node> nodes, NormalVector[] vectors, int[] components)
    {
        var (matrix, origin) = (vectors[0].Matrix, new Origin(nodes[vectors[0].Nodes[0]].Origin!.Place));
        var caller = new MatrixCaller(definition =>
        {
            nodes.Add(new Node(NodeKind.Deterministic, double.NaN, null, [definition], origin));
            return Expr.Variable(nodes.Count - 1);
        });
        var (shape, logDeterminant) = matrix.IsCovariance
            ? matrix.Shape.Among(components).Invert(caller)
            : (matrix.Shape, matrix.Shape.LogDeterminant(caller));
        var logConstant = 0.5 * (logDeterminant + (shape.Size * Expr.Log(matrix.Scale / (2 * Math.PI))));
        foreach (var vector in vectors)
        {
            int[] own = Array.ConvertAll(components, i => vector.Nodes[i]);
            var values =
                Array.ConvertAll(own, node => nodes[node].Kind == NodeKind.Observed ? nodes[node].Value : Expr.Variable(node));
            var means = Array.ConvertAll(components, i => vector.Means[i]);
            foreach (var (node, (law, arguments)) in own.Zip(
                PrecisionRowLaw.Rows(own, values, means, shape, matrix.Scale, logConstant)))
            {
                (law.Written, nodes[node]) = (nodes[node], nodes[node] with { Law = law, Arguments = arguments });
            }
        }
    }
}
