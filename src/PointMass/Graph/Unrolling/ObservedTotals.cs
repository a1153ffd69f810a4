using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Solves each observed total for one of its parts. That part becomes the total minus the others, and the total takes over its
/// law, shifted by the others. The joint density is the same, and a move of any other part keeps the total right.
/// </summary>
internal static class ObservedTotals
{
    /// <summary>Rewrites the nodes in place, and says whether any changed, so that they need ordering again.</summary>
    /// <exception cref="InputException">A total of continuous parts cannot be solved for any of them.</exception>
    public static bool Solve(NodeGraph graph)
    {
        var nodes = graph.Nodes;
        int[] totals = Array.FindAll(graph.Order, node => nodes[node].Law is TotalLaw);
        if (totals.Length == 0)
        {
            return false;
        }

        var children = graph.Order.SelectMany(node => nodes[node].Arguments.SelectMany(argument => argument.Variables()))
            .CountBy(parent => parent).ToDictionary();
        foreach (int total in totals)
        {
            var (constant, weights, nonlinear) = Expand(nodes, nodes[total].Arguments[0]);

            // Parts that only this total uses cannot lie behind each other, which saves a search back through a long series.
            bool arePrivate = nonlinear.Count == 0
                && nodes[total].Arguments[0].Variables().TrueForAll(part => children[part] == 1 && nodes[part].Law is not null);
            var behind = arePrivate
                ? []
                : Ancestors(nodes, [.. weights.Keys.SelectMany(part => nodes[part].Arguments), .. nonlinear]);

            // A part that another depends on would close a cycle. A count cannot make up the total of continuous parts.
            bool isContinuous = weights.Keys.Any(part => !nodes[part].Law!.IsDiscrete)
                || nonlinear.Exists(part => ValueKinds.IsContinuous(nodes, part));
            int[] free = [.. weights.Keys.Where(part => !behind.Contains(part) && nodes[part].Law!.IsDiscrete != isContinuous)];
            if (free.Length == 0)
            {
                // It stays a constraint. One that other totals imply, as the last margin of a table is, comes to a constant.
                var sum = weights.Count + nonlinear.Count == 0 ? constant : nodes[total].Arguments[0];
                nodes[total] = !isContinuous
                    ? nodes[total] with { Arguments = [sum] }
                    : throw new InputException($"{nodes[total].Origin!.Place}: the observed total {graph.NameOf(total)} needs a "
                        + "continuous part that has a law of its own, and on which no other part depends.");
                continue;
            }

            // The part with the most room gives way most easily when the others move.
            int solved = free.MaxBy(part => (isContinuous || Math.Abs(weights[part]) == 1, RoomOf(nodes[part]), part));
            weights.Remove(solved, out double weight);
            var others = weights.Select(part => LinearForm.Plus(0, part.Value, Expr.Variable(part.Key)));
            var shift = Sparse.Add(Expr.Sum([.. others, .. nonlinear]), constant);
            var (_, _, law, arguments, origin) = nodes[solved];
            nodes[total] = nodes[total] with { Law = ShiftedLaw.Of(law!), Arguments = [.. arguments, shift, weight] };
            nodes[solved] = new Node(
                NodeKind.Deterministic, double.NaN, null, [ShiftedLaw.Solve(nodes[total].Value, shift, weight)], origin);
        }

        return true;
    }

    /// <summary>A sum as a constant, multiples of unknowns and the rest, seen through deterministic nodes.</summary>
    private static (double Constant, SortedDictionary<int, double> Weights, List<Expr> Nonlinear) Expand(Node[] nodes, Expr sum)
    {
        double constant = 0;
        var (weights, nonlinear) = (new SortedDictionary<int, double>(), new List<Expr>());
        var open = new Dictionary<int, double>();
        Add(sum, 1);
        while (open.Count > 0)
        {
            var (node, weight) = open.First();
            open.Remove(node);
            Add(nodes[node].Definition, weight);
        }

        weights.Where(part => part.Value == 0).ToList().ForEach(part => weights.Remove(part.Key));
        return (constant, weights, nonlinear);

        void Add(Expr expr, double scale)
        {
            var form = new LinearForm(expr);
            constant += scale * form.Constant;
            foreach (var (weight, part) in form.Terms)
            {
                if (part.Op != Op.Variable)
                {
                    nonlinear.Add(LinearForm.Plus(0, scale * weight, part));
                    continue;
                }

                IDictionary<int, double> sums = nodes[part.Index].Kind == NodeKind.Deterministic ? open : weights;
                sums[part.Index] = (sums.TryGetValue(part.Index, out double earlier) ? earlier : 0) + (scale * weight);
            }
        }
    }

    private static HashSet<int> Ancestors(Node[] nodes, Expr[] expressions)
    {
        var found = new HashSet<int>();
        var open = new Stack<Expr>(expressions);
        Action<int> visit = node => Array.ForEach(found.Add(node) ? nodes[node].Arguments : [], open.Push);
        while (open.TryPop(out var expr))
        {
            expr.ForEachVariable(visit);
        }

        return found;
    }

    private static double RoomOf(Node part) => part.Law!.Support(part.Arguments) switch
    {
        ({ IsConstant: true } lower, { IsConstant: true } upper) => upper.Value - lower.Value,
        _ => double.MaxValue,
    };
}
