using PointMass.Distributions;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Hierarchical centring under density dependence. With <c>logit(phi[t]) &lt;- a + b * N[t] + e[t]</c>, where phi drives N and
/// other data see phi, N[t] cannot move without e[t] and is tied to all those data. So the chain holds the predictor, whose law
/// is that of e[t] about <c>a + b * N[t]</c>, and e[t] is computed from it. The joint law of the model's own nodes is unchanged,
/// and they keep their numbers.
/// </summary>
internal sealed class ResidualCentring
{
    private readonly NodeGraph graph;
    private readonly bool[] informed, followsSeries;

    // By node: its only informed child, or -1 if it has several.
    private readonly Dictionary<int, int> onlyChild = [];

    private ResidualCentring(NodeGraph graph)
    {
        (this.graph, informed) = (graph, graph.Informed);

        // Finite states could no longer be summed out if the law of a real unknown read them.
        bool[] isState = StateNodes.Find(graph, informed, levels: []);
        followsSeries = StateNodes.WithDependents(
            graph, informed, [.. graph.Nodes.Select((node, index) => isState[index] && MayBeInSeries(node))]);
        int child = 0;
        Action<int> note = parent =>
        {
            if (MayBeResidual(graph.Nodes[parent]))
            {
                onlyChild[parent] = onlyChild.GetValueOrDefault(parent, child) == child ? child : -1;
            }
        };
        foreach (int node in graph.Order.Where(node => informed[node]))
        {
            child = node;
            Array.ForEach(graph.Nodes[node].Arguments, argument => argument.ForEachVariable(note));
        }
    }

    /// <summary>The graph itself if it has no such residuals.</summary>
    public static NodeGraph Of(NodeGraph graph)
    {
        bool Has(Variable array, Func<Node, bool> test) =>
            array.Length > 1 && array.Nodes.Any(node => test(graph.Nodes[node]));
        var candidates = graph.Variables.Where(array => !array.IsHidden && Has(array, MayBeResidual)).ToList();
        if (candidates.Count == 0 || graph.Variables.Count(array => Has(array, MayBeInSeries)) < 2)
        {
            return graph;
        }

        var centring = new ResidualCentring(graph);
        var arrays = candidates.Select(centring.PredictorsOf).Where(predictors => predictors.Count > 0).ToList();
        return arrays.Count == 0 ? graph : centring.Centre(arrays);
    }

    private static bool MayBeResidual(Node node) => node is { Kind: NodeKind.Unknown, Law: NormalLaw or StudentLaw };

    private static bool MayBeInSeries(Node node) => node is { Kind: NodeKind.Unknown, Law: not (BernoulliLaw or CategoricalLaw) };

    private static Expr Replace(Expr expr, Predictor predictor, Expr value) => expr == predictor.Sum ? value
        : expr.Uses(predictor.Residual) ? expr.With(Array.ConvertAll(expr.Arguments, part => Replace(part, predictor, value)))
        : expr;

    /// <summary>One for each of an array's informed elements, or none.</summary>
    private List<Predictor> PredictorsOf(Variable array)
    {
        var found = new List<Predictor>();
        foreach (int node in array.Nodes.Where(node => informed[node] && graph.Nodes[node].Kind == NodeKind.Unknown))
        {
            if (followsSeries[node] || PredictorOf(node) is not { } predictor)
            {
                return [];
            }

            found.Add(predictor);
        }

        return found.Exists(predictor => predictor.Sum.Variables().Exists(node => followsSeries[node]))
            && found.DistinctBy(predictor => predictor.Host).Count() == found.Count && FeedsSeriesAndData(array) ? found : [];
    }

    /// <summary>A predictor that no other data see is mostly its residual's law, and is best left as written.</summary>
    private bool FeedsSeriesAndData(Variable array)
    {
        var reads = new bool[graph.Nodes.Length];
        reads.AsSpan(array.First, array.Length).Fill(true);
        StateNodes.WithDependents(graph, informed, reads);
        int[] readers = Array.FindAll(graph.Order, node => informed[node] && graph.Nodes[node].Law is not null
            && Array.Exists(graph.Nodes[node].Arguments, argument => argument.Variables().Exists(parent => reads[parent])));
        return readers.Any(node => followsSeries[node]) && readers.Any(node => !followsSeries[node]);
    }

    /// <summary>The largest part of its only child that is a multiple of the residual plus other terms.</summary>
    private Predictor? PredictorOf(int residual)
    {
        if (onlyChild.GetValueOrDefault(residual, -1) is not (>= 0 and int host)
            || graph.Nodes[host].Kind != NodeKind.Deterministic)
        {
            return null;
        }

        Expr? sum = null;
        for (var part = graph.Nodes[host].Definition; part.Op != Op.Variable;)
        {
            if (Array.FindAll(part.Arguments, argument => argument.Uses(residual)) is not [var inner])
            {
                return null;
            }

            bool isScaling = part.Op == Op.Negate
                || (part.Op == Op.Multiply && part.Arguments.All(factor => factor == inner || IsScale(factor)));
            (sum, part) = (part.Op is Op.Add or Op.Subtract ? sum ?? part : isScaling ? sum : null, inner);
        }

        return sum is null ? null : new Predictor(residual, host, sum);
    }

    /// <summary>True only of what is zero with probability 0.</summary>
    private bool IsScale(Expr factor) => factor.IsConstant ? factor.Value != 0
        : factor.Op == Op.Variable && !followsSeries[factor.Index]
            && graph.Nodes[factor.Index] is { Kind: NodeKind.Unknown, Law.IsDiscrete: false };

    private NodeGraph Centre(List<List<Predictor>> arrays)
    {
        var (variables, nodes) = (graph.Variables.ToList(), graph.Nodes.ToList());
        var (before, centred) = (new Dictionary<int, int[]>(), new Dictionary<int, (int Residual, Expr Sum)>());
        foreach (var predictors in arrays.Where(own => !own.Exists(predictor => before.ContainsKey(predictor.Host))))
        {
            var array = graph.VariableOf(predictors[0].Residual);
            var (shift, origin) = (nodes.Count - array.First, new Origin(graph.Nodes[predictors[0].Residual].Origin!.Place));
            variables.Add(new Variable(array.Name, array.Dimensions, nodes.Count) { IsHidden = true });
            nodes.AddRange(array.Nodes.Select(_ => new Node(NodeKind.Undefined, double.NaN, null, [], null)));
            foreach (var predictor in predictors)
            {
                var (residual, host, sum) = predictor;
                var (written, held) = (nodes[residual], Expr.Variable(residual + shift));
                var (given, slope) = (written.Arguments, Derivative.Gradient(sum)[residual]);
                Expr At(Expr value) => sum.Substitute(node => node == residual ? value : null);
                Expr[] arguments = [At(given[0]), given[1] / Expr.Square(slope), .. given[2..]];
                nodes[residual + shift] = written with { Arguments = arguments, Origin = origin };
                nodes[residual] = new Node(NodeKind.Deterministic, double.NaN, null, [(held - At(0)) / slope], written.Origin);
                nodes[host] = nodes[host] with { Arguments = [Replace(nodes[host].Definition, predictor, held)] };
                (before[host], centred[residual + shift]) = ([residual + shift, residual, host], (residual, sum));
            }
        }

        // What no data depend on goes last, since it may read a residual.
        var moved = centred.Values.Select(pair => pair.Residual).ToHashSet();
        var order = graph.Order.Where(node => informed[node] && !moved.Contains(node))
            .SelectMany(node => before.GetValueOrDefault(node) ?? [node]).Concat(graph.Order.Where(node => !informed[node]));
        return new NodeGraph(variables, [.. nodes], [.. order]) { Vectors = graph.Vectors, Predictors = centred };
    }

    /// <param name="Residual">The unknown.</param>
    /// <param name="Host">The deterministic node that reads it.</param>
    /// <param name="Sum">The part of the host's definition that the chain is to hold.</param>
    private sealed record Predictor(int Residual, int Host, Expr Sum);

    public sealed class Rewrite : IRewrite
    {
        public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest) =>
            Of(draft.Nodes) is var centred && centred != draft.Nodes && draft.Switches.Uses(Mechanism.ResidualCentring)
                ? rest(draft with { Nodes = centred })
                : rest(draft);
    }
}
