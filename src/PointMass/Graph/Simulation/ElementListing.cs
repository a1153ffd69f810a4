using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Shows a graph as its author wrote it: without hidden nodes, and with each vector's law on its components.</summary>
internal static class ElementListing
{
    /// <param name="graph">The model.</param>
    /// <param name="random">If given, the unknowns are drawn from their laws.</param>
    /// <exception cref="InputException">An unknown must be drawn, and cannot be.</exception>
    public static List<ModelElement> Of(NodeGraph graph, RandomStream? random)
    {
        var nodes = graph.Nodes;
        var vectorOf = new Dictionary<int, string>();
        foreach (int[] vector in graph.Vectors)
        {
            string name = graph.VariableOf(vector[0]).NameOf(vector);
            Array.ForEach(vector, node => vectorOf[node] = name);
        }

        string NodeOf(int node) => vectorOf.GetValueOrDefault(node) ?? graph.NameOf(node);

        var (parents, isLacking) = (new HashSet<int>?[nodes.Length], new bool[nodes.Length]);
        foreach (int node in graph.Order)
        {
            List<int> read = [.. nodes[node].Arguments.SelectMany(argument => argument.Variables())];
            parents[node] = [.. read.SelectMany(parent => graph.VariableOf(parent).IsHidden ? parents[parent]! : [parent])];
            isLacking[node] = (random is null && nodes[node].Kind == NodeKind.Unknown)
                || read.Exists(parent => isLacking[parent]);
        }

        double[] values = graph.KnownValues();
        int[] run = Array.FindAll(graph.Order, node => nodes[node].Kind != NodeKind.Observed && !isLacking[node]);
        ForwardSampler.RequireDrawable(graph, run);
        new ForwardSampler(graph, run).Run(values, random ?? new RandomStream(0));
        return
        [
            .. graph.Variables.Where(variable => !variable.IsHidden).SelectMany(variable => variable.Nodes)
                .Select(node => new ModelElement
                {
                    Name = graph.NameOf(node),
                    Node = NodeOf(node),
                    Kind = KindOf(nodes[node], vectorOf.ContainsKey(node)),
                    Value = values[node],
                    LogDensity = LogDensity(node),
                    Parents = [.. (parents[node] ?? []).Order().Select(NodeOf).Except([NodeOf(node)])],
                }),
        ];

        // A vector that is computed from hidden unknowns has a density only when the data give it.
        double LogDensity(int node) => nodes[node] switch
        {
            { Law: { } law } when !isLacking[node] =>
                Expr.Possible(law.LogDensity(values[node], nodes[node].Arguments)).Evaluate(values),
            { Law: not null } => double.NaN,
            { Kind: NodeKind.Deterministic } when vectorOf.ContainsKey(node) => double.NaN,
            _ => 0,
        };
    }

    private static ElementKind KindOf(Node node, bool isComponent) => node.Kind switch
    {
        NodeKind.Undefined => ElementKind.Undefined,
        NodeKind.Fixed when node.Origin is null => ElementKind.Constant,
        NodeKind.Fixed or NodeKind.Deterministic when !isComponent => ElementKind.Deterministic,
        NodeKind.Fixed or NodeKind.Observed => ElementKind.Observed,
        _ => ElementKind.Unknown,
    };
}
