using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Writes some unknowns as functions of hidden ones on the scale that their density needs: the logit of a beta variable, the log
/// of a gamma one, the standardised value of a normal one, and an innovation in place of its level. The joint law of the model's
/// own nodes is unchanged, and they keep their numbers. A discrete variable is only marked as
/// <see cref="Variable.IsHeld">held</see>.
/// </summary>
internal sealed class Reexpression : IRewrite
{
    public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest) =>
        rest(draft.Reexpressed.Length == 0 ? draft : draft with { Nodes = Of(draft.Nodes, draft.Reexpressed) });

    private static NodeGraph Of(NodeGraph graph, IEnumerable<string> names)
    {
        var (variables, nodes, hiddenOf) = (graph.Variables.ToList(), graph.Nodes.ToList(), new Dictionary<int, int>());
        foreach (var variable in names.Select(name => graph.Find(name)!))
        {
            if (variable.Nodes.All(node => graph.Nodes[node] is not { Kind: NodeKind.Unknown, Law.IsDiscrete: false }))
            {
                variables[variables.IndexOf(variable)] = variable with { IsHeld = true };
                continue;
            }

            var hidden = new Variable($"values behind {variable.Name}", variable.Dimensions, nodes.Count) { IsHidden = true };
            var origins = new Dictionary<Origin, Origin>();
            variables.Add(hidden);
            foreach (int index in variable.Nodes)
            {
                if (graph.Nodes[index] is not { Kind: NodeKind.Unknown, Law: { IsDiscrete: false } law, Origin: { } origin } node)
                {
                    nodes.Add(new Node(NodeKind.Undefined, double.NaN, null, [], null));
                    continue;
                }

                var (hiddenLaw, arguments, value) = Rewrite(law, node.Arguments, Expr.Variable(hiddenOf[index] = nodes.Count));
                var own = origins.GetValueOrDefault(origin) ?? (origins[origin] = new Origin(origin.Place));
                nodes.Add(new Node(NodeKind.Unknown, double.NaN, hiddenLaw, arguments, own));
                nodes[index] = new Node(NodeKind.Deterministic, double.NaN, null, [value], origin);
            }
        }

        int[] order =
            [.. graph.Order.SelectMany(node => hiddenOf.TryGetValue(node, out int hidden) ? [hidden, node] : new[] { node })];
        return new NodeGraph(variables, [.. nodes], order) { Vectors = graph.Vectors, Predictors = graph.Predictors };
    }

    /// <summary>Any other law is only hidden, which keeps it from being rewritten as a level.</summary>
    private static (Law Law, Expr[] Arguments, Expr Value) Rewrite(Law law, Expr[] arguments, Expr hidden) =>
        (law, arguments) switch
        {
            (BetaLaw, _) => (LogitOfBetaLaw.Instance, arguments, 1 / (1 + Expr.Exp(-hidden))),
            (GammaLaw, _) => (LogOfGammaLaw.Instance, arguments, Expr.Exp(hidden)),
            (NormalLaw or StudentLaw, [var mean, var precision, .. var rest]) =>
                (law, [0, 1, .. rest], mean + (hidden / Expr.Sqrt(precision))),
            (LogNormalLaw, [var mean, var precision]) =>
                (NormalLaw.Instance, [0, 1], Expr.Exp(mean + (hidden / Expr.Sqrt(precision)))),
            (LogisticLaw or LaplaceLaw, [var centre, var rate]) => (law, [0, 1], centre + (hidden / rate)),
            _ => (law, arguments, hidden),
        };
}
