using PointMass.Distributions;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Holds a whole number in place of a real unknown that the data see only once it is rounded. The whole number has the masses of
/// the real's cells, and the real has its own law within that cell, so their joint law is unchanged. No data depend on the real
/// any more, so it is drawn when a draw is kept.
/// </summary>
internal sealed class RoundedUnknowns : IRewrite
{
    public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest) =>
        rest(Find(draft.Nodes) is { Count: > 0 } found && draft.Switches.Uses(Mechanism.RoundedUnknowns)
            ? Discretise(draft, found)
            : draft);

    /// <summary>By unknown: a use of it that rounds it as all the others do.</summary>
    private static Dictionary<int, Expr> Find(NodeGraph graph)
    {
        var (uses, isReadOtherwise) = (new Dictionary<int, Expr>(), new bool[graph.Nodes.Length]);
        var walk = new PartWalk(part =>
        {
            if (Rounding.Match(part) is ({ Op: Op.Variable } real, var rounding))
            {
                isReadOtherwise[real.Index] |= !uses.TryAdd(real.Index, part) && RoundingOf(uses[real.Index]) != rounding;
                return false;
            }

            if (part.Op == Op.Variable)
            {
                isReadOtherwise[part.Index] = true;
            }

            return true;
        });
        foreach (int node in graph.Order)
        {
            walk.Visit(graph.Informed[node] ? graph.Nodes[node].Arguments : []);
        }

        graph.Vectors.SelectMany(vector => vector).ToList().ForEach(node => isReadOtherwise[node] = true);
        return uses.Where(use => !isReadOtherwise[use.Key] && !graph.VariableOf(use.Key).IsHidden
            && graph.Nodes[use.Key] is { Kind: NodeKind.Unknown, Law: { } law } && DiscretisedLaw.Takes(law)).ToDictionary();
    }

    private static Rounding RoundingOf(Expr use) => Rounding.Match(use)!.Value.Rounding;

    private static Draft Discretise(Draft draft, Dictionary<int, Expr> uses)
    {
        var graph = draft.Nodes;
        var (variables, nodes, wholeOf) = (graph.Variables.ToList(), graph.Nodes.ToList(), new Dictionary<int, int>());
        foreach (var reals in uses.Keys.Order().GroupBy(graph.VariableOf))
        {
            variables.Add(new Variable($"rounded {reals.Key.Name}", reals.Key.Dimensions, nodes.Count) { IsHidden = true });
            reals.ToList().ForEach(real => wholeOf[real] = nodes.Count + real - reals.Key.First);
            nodes.AddRange(reals.Key.Nodes.Select(_ => new Node(NodeKind.Undefined, double.NaN, null, [], null)));
        }

        var replaced = new Dictionary<Expr, Expr>();
        foreach (int node in graph.Order.Where(node => graph.Informed[node]))
        {
            nodes[node] = nodes[node] with { Arguments = Array.ConvertAll(nodes[node].Arguments, Replace) };
        }

        foreach (var (real, whole) in wholeOf)
        {
            var (written, law) = (nodes[real], DiscretisedLaw.Of(nodes[real].Law!, RoundingOf(uses[real])));
            var (within, arguments) = law.Within(Expr.Variable(whole), written.Arguments);
            (nodes[whole], nodes[real]) = (written with { Law = law }, written with { Law = within, Arguments = arguments });
        }

        int[] order =
            [.. graph.Order.SelectMany(node => wholeOf.TryGetValue(node, out int whole) ? [whole, node] : new[] { node })];
        return draft with
        {
            Nodes = new NodeGraph(variables, [.. nodes], order) { Vectors = graph.Vectors },
            StandIns = [.. wholeOf.Select(pair => new StandIn(pair.Key, pair.Value, uses[pair.Key]))],
        };

        Expr Replace(Expr part)
        {
            if (Rounding.Match(part) is ({ Op: Op.Variable } real, _) && wholeOf.TryGetValue(real.Index, out int whole))
            {
                return Expr.Variable(whole);
            }

            if (!replaced.TryGetValue(part, out var result))
            {
                var arguments = Array.ConvertAll(part.Arguments, Replace);
                replaced[part] = result = arguments.SequenceEqual(part.Arguments) ? part : part.With(arguments);
            }

            return result;
        }
    }
}
