using PointMass.Distributions;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Holds one count in place of Poisson counts that the data see only as a sum, such as recruits and immigrants. The sum is
/// Poisson and its split is multinomial, so their joint law is unchanged. No data depend on the split, so it is drawn when a draw
/// is kept.
/// </summary>
internal sealed class MergedCounts : IRewrite
{
    // A longer sum is read as the sums that it is made of.
    private const int LargestSum = 100;

    public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest) =>
        rest(Find(draft) is { Count: > 0 } found && draft.Switches.Uses(Mechanism.MergedCounts) ? Merge(draft, found) : draft);

    /// <summary>Sets of counts that stand in just the same sums, with the same weights.</summary>
    private static List<int[]> Find(Draft draft)
    {
        var (graph, held) = (draft.Nodes, draft.StandIns.Select(standIn => standIn.Held).ToHashSet());
        var usesOf = graph.Order.Where(node => graph.Nodes[node] is { Kind: NodeKind.Unknown, Law: PoissonLaw })
            .Where(node => graph.Informed[node] && !graph.VariableOf(node).IsHidden && !held.Contains(node))
            .ToDictionary(node => node, _ => new List<double>());
        var (sums, walk) = (0, (PartWalk)null!);
        walk = new PartWalk(part =>
        {
            if (part is not { Op: Op.Add or Op.Subtract, Size: <= LargestSum })
            {
                usesOf.Remove(part.Op == Op.Variable ? part.Index : -1);
                return true;
            }

            var (terms, number) = (new LinearForm(part).Terms, sums++);
            foreach (var term in terms.Where(term => term.Part.Op == Op.Variable))
            {
                usesOf.GetValueOrDefault(term.Part.Index)?.AddRange(number, term.Weight);
            }

            walk.Visit([.. terms.Select(term => term.Part).Where(term => term.Op != Op.Variable)]);
            return false;
        });
        foreach (int node in graph.Order.TakeWhile(_ => usesOf.Count > 1).Where(node => graph.Informed[node]))
        {
            walk.Visit(graph.Nodes[node].Arguments);
        }

        // A mean below zero makes its own count impossible, which the sum would not show.
        var arithmetic = new Lazy<WeightGraph>(() => new WeightGraph(graph, graph.Recursions));
        bool HasValidMean(int node) => arithmetic.Value.RangeOf(arithmetic.Value.Operations.Add(MeanOf(graph, node))).Least >= 0;
        return [.. usesOf.Keys.Order().Where(node => usesOf[node].Count > 0).GroupBy(node => string.Join(' ', usesOf[node]))
            .Where(alike => alike.Count() > 1).Select(alike => alike.Where(HasValidMean).ToArray())
            .Where(parts => parts.Length > 1)];
    }

    private static Expr MeanOf(NodeGraph graph, int count) => graph.Nodes[count].Arguments[0];

    private static Draft Merge(Draft draft, List<int[]> sets)
    {
        var graph = draft.Nodes;
        var (variables, nodes, totalOf) = (graph.Variables.ToList(), graph.Nodes.ToList(), new Dictionary<int, int>());
        foreach (var alike in sets.GroupBy(parts => graph.VariableOf(parts[0])))
        {
            string name =
                string.Join(" + ", alike.SelectMany(parts => parts).Select(part => graph.VariableOf(part).Name).Distinct());
            variables.Add(new Variable($"sum of {name}", alike.Key.Dimensions, nodes.Count) { IsHidden = true });
            alike.ToList().ForEach(parts =>
                Array.ForEach(parts, part => totalOf[part] = nodes.Count + parts[0] - alike.Key.First));
            nodes.AddRange(alike.Key.Nodes.Select(_ => new Node(NodeKind.Undefined, double.NaN, null, [], null)));
        }

        // The first part stands for the sum, and the others for nothing.
        var firsts = sets.Select(parts => parts[0]).ToHashSet();
        Expr? Replace(int node) =>
            !totalOf.TryGetValue(node, out int total) ? null : firsts.Contains(node) ? Expr.Variable(total) : 0;
        foreach (int node in graph.Order.Where(node => graph.Informed[node]))
        {
            var arguments = Array.ConvertAll(nodes[node].Arguments, argument => argument.Substitute(Replace));
            nodes[node] = nodes[node] with { Arguments = arguments };
        }

        sets.ForEach(parts => Split(nodes, totalOf[parts[0]], parts));

        // A sum comes where the last of its parts did, and they come after all that the data depend on.
        var held = graph.Order.Where(node => graph.Informed[node]).Select(node => totalOf.GetValueOrDefault(node, node));
        var rest = sets.SelectMany(parts => parts).Concat(graph.Order.Where(node => !graph.Informed[node]));
        int[] order = [.. held.Reverse().Distinct().Reverse(), .. rest];
        var standIns = sets.SelectMany(parts => parts, (parts, part) =>
            new StandIn(part, totalOf[part], Expr.Sum(Array.ConvertAll(parts, Expr.Variable))) { IsPart = true });
        return draft with
        {
            Nodes = new NodeGraph(variables, [.. nodes], order) { Vectors = graph.Vectors },
            StandIns = [.. draft.StandIns, .. standIns],
        };
    }

    /// <summary>Gives the sum its law, and each part a binomial share of what the parts before it have left.</summary>
    private static void Split(List<Node> nodes, int total, int[] parts)
    {
        var (means, left) = (Array.ConvertAll(parts, part => nodes[part].Arguments[0]), Expr.Variable(total));
        nodes[total] = nodes[parts[0]] with { Arguments = [Expr.Sum(means)] };
        for (int i = 0; i < parts.Length; i++)
        {
            var share = i + 1 == parts.Length ? 1 : means[i] / Expr.Max(Expr.Sum(means.AsSpan(i)), double.Epsilon);
            nodes[parts[i]] = nodes[parts[i]] with { Law = BinomialLaw.Instance, Arguments = [share, left] };
            left -= Expr.Variable(parts[i]);
        }
    }
}
