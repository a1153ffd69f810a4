using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Undoes non-centring by hand. If independent normals z are read only through <c>t(chol(S)) %*% z</c>, the chain holds that
/// product, which is a normal vector with the covariance S, and z is computed from it. The joint law of the model's own nodes is
/// unchanged, and they keep their numbers.
/// </summary>
internal sealed class RootProducts
{
    private readonly NodeGraph graph;
    private readonly Dictionary<Expr, Expr> rewritten = [];

    // By the call of the factor and the first normal: the normals of the longest row, and the nodes of the product's elements.
    private readonly Dictionary<(int Call, int First), (int[] Normals, int FirstNode)> products = [];
    private int nextNode;
    private bool areConsistent = true;

    private RootProducts(NodeGraph graph) => (this.graph, nextNode) = (graph, graph.Nodes.Length);

    /// <summary>
    /// The graph itself if it has no such product. Beside a recursion the normals are innovations, which are summed as they are.
    /// </summary>
    public static NodeGraph Of(NodeGraph graph) =>
        Array.Exists(graph.Nodes, node => SizeOfRoot(node) > 0) && !HasRecursion(graph)
            ? new RootProducts(graph).TryRewrite() ?? graph
            : graph;

    /// <summary>The hidden nodes of a matrix function read others of their statement, and are none.</summary>
    private static bool HasRecursion(NodeGraph graph) => Ancestry.OnCycles(Ancestry.ParentStatements(graph, node =>
        graph.Informed[node] && graph.Nodes[node] is { Kind: NodeKind.Deterministic, Definition.Op: not Op.Result })).Count > 0;

    /// <summary>0 unless the node calls for the factor of a dense matrix.</summary>
    private static int SizeOfRoot(Node node) =>
        node is { Kind: NodeKind.Deterministic, Definition.Function.Matrix: Cholesky { Filled.Size: var size } root }
            && root.InputCount == size * (size + 1) / 2 ? size : 0;

    /// <summary>The node of an element of the lower factor.</summary>
    private static int ElementOf(int call, int row, int column) => call + 1 + (row * (row + 1) / 2) + column;

    /// <summary>Gives each element of a product its law given those before it, and its normal a definition.</summary>
    private static void Exchange(List<Node> nodes, int call, int[] normals, int first)
    {
        var origin = new Origin(nodes[normals[0]].Origin!.Place);
        foreach (var (row, normal) in normals.Index())
        {
            Expr Root(int column) => Expr.Variable(ElementOf(call, row, column));
            var (written, mean) = (nodes[normal], row == 0 ? 0
                : Sparse.Dot(normals.Take(row).Select((earlier, column) => (Root(column), Expr.Variable(earlier)))));
            nodes[first + row] =
                written with { Arguments = [mean, written.Arguments[1] / Expr.Square(Root(row))], Origin = origin };
            nodes[normal] =
                new(NodeKind.Deterministic, double.NaN, null, [(Expr.Variable(first + row) - mean) / Root(row)], origin);
        }
    }

    private NodeGraph? TryRewrite()
    {
        int[] informed = Array.FindAll(graph.Order, node => graph.Informed[node]);
        var (nodes, variables, vectors) = (graph.Nodes.ToList(), graph.Variables.ToList(), graph.LongVectors.ToList());
        foreach (int node in informed)
        {
            nodes[node] = nodes[node] with { Arguments = Array.ConvertAll(nodes[node].Arguments, Rewrite) };
        }

        // Each normal must serve one product, and nothing else.
        var normals = products.Values.SelectMany(product => product.Normals).ToHashSet();
        if (!areConsistent || products.Count == 0 || normals.Count < products.Values.Sum(product => product.Normals.Length)
            || informed.SelectMany(node => nodes[node].Arguments).Any(argument => argument.Variables().Exists(normals.Contains))
            || vectors.SelectMany(vector => vector.Means).Any(mean => mean.Variables().Exists(normals.Contains)))
        {
            return null;
        }

        var shapes = new List<(int Call, NormalMatrix Matrix)>();
        nodes.AddRange(Enumerable.Repeat(new Node(NodeKind.Undefined, double.NaN, null, [], null), nextNode - nodes.Count));
        foreach (var ((call, _), (own, first)) in products)
        {
            int[] order = [.. Enumerable.Range(0, own.Length)];
            var (precision, size) = (nodes[own[0]].Arguments[1], SizeOfRoot(nodes[call]));
            var matrix = shapes.Find(known => known.Call == call && known.Matrix.Shape.Size == own.Length
                && MatrixReader.AreEqual(known.Matrix.Scale, precision)).Matrix;
            if (matrix is null)
            {
                var covariance = new SymmetricMatrix(LowerPattern.Dense(size), nodes[call].Definition.Arguments);
                shapes.Add((call, matrix = new NormalMatrix(covariance.Among(order), precision, isCovariance: true)));
            }

            Exchange(nodes, call, own, first);
            vectors.Add(new([.. order.Select(i => first + i)], [.. order.Select(_ => Expr.Constant(0))], order, matrix));
        }

        string name = $"products behind {graph.VariableOf(normals.First()).Name}";
        variables.Add(new Variable(name, [nextNode - graph.Nodes.Length], graph.Nodes.Length) { IsHidden = true });
        Node[] all = [.. nodes];
        return new NodeGraph(variables, all, NodeOrder.Of(all)) { Vectors = graph.Vectors, LongVectors = vectors };
    }

    private Expr Rewrite(Expr expr)
    {
        if (expr.Arguments.Length == 0)
        {
            return expr;
        }

        if (rewritten.TryGetValue(expr, out var known))
        {
            return known;
        }

        var terms = new List<(int Element, int Normal)>();
        if (TryAddTerms(expr, terms) && AsElementOfProduct(terms) is { } element)
        {
            return rewritten[expr] = element;
        }

        var parts = Array.ConvertAll(expr.Arguments, Rewrite);
        return rewritten[expr] = parts.SequenceEqual(expr.Arguments) ? expr : expr.With(parts);
    }

    /// <summary>Whether an expression is a sum of results of a matrix function, each times a normal about zero.</summary>
    private bool TryAddTerms(Expr expr, List<(int Element, int Normal)> terms)
    {
        bool TryAdd(Expr a, Expr b)
        {
            if (b.Op != Op.Variable || graph.Nodes[b.Index] is not { Kind: NodeKind.Unknown, Law: NormalLaw } normal
                || !Sparse.IsZero(normal.Arguments[0]))
            {
                return false;
            }

            while (a.Op == Op.Variable && graph.Nodes[a.Index] is { Kind: NodeKind.Deterministic, Definition: var definition })
            {
                if (definition.Op == Op.Result)
                {
                    terms.Add((a.Index, b.Index));
                    return true;
                }

                a = definition;
            }

            return Sparse.IsZero(a);
        }

        return expr.Op == Op.Add ? Array.TrueForAll(expr.Arguments, part => TryAddTerms(part, terms))
            : Sparse.IsZero(expr) || ((expr.Op == Op.Multiply || expr.Function == ScalarFunction.Dot)
                && expr.Arguments.Chunk(2).All(pair => TryAdd(pair[0], pair[1]) || TryAdd(pair[1], pair[0])));
    }

    /// <summary>Null unless the terms are one whole row of a factor, with normals of one precision.</summary>
    private Expr? AsElementOfProduct(List<(int Element, int Normal)> terms)
    {
        if (terms.Count == 0)
        {
            return null;
        }

        terms.Sort();
        var (call, row) = (graph.Nodes[terms[0].Element].Definition.Arguments[0].Index, terms.Count - 1);
        int[] normals = [.. terms.Select(term => term.Normal)];
        if (row >= SizeOfRoot(graph.Nodes[call])
            || !terms.Select(term => term.Element).SequenceEqual(Enumerable.Range(ElementOf(call, row, 0), terms.Count))
            || !normals.All(own => MatrixReader.AreEqual(graph.Nodes[own].Arguments[1], graph.Nodes[normals[0]].Arguments[1])))
        {
            return null;
        }

        if (!products.TryGetValue((call, normals[0]), out var product))
        {
            product = ([], nextNode);
            nextNode += SizeOfRoot(graph.Nodes[call]);
        }

        areConsistent &= normals.Zip(product.Normals).All(pair => pair.First == pair.Second);
        products[(call, normals[0])] = (normals.Length > product.Normals.Length ? normals : product.Normals, product.FirstNode);
        return Expr.Variable(product.FirstNode + row);
    }
}
