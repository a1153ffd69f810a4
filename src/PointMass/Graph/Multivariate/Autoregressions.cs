using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>NIMBLE's conditional autoregressions, on a map that lists the neighbours of each area in turn.</summary>
internal static class Autoregressions
{
    /// <summary>
    /// <c>dcar_proper(mu, C, adj, num, M, tau, gamma)</c>: the precision is tau (I - gamma C), with row i over M[i].
    /// </summary>
    public static void Proper(Expansion x)
    {
        var call = x.Call;
        var (means, counts, tau, gamma) = (call.VectorLike(0, 3), call.Vector(3), call.Scalar(5), call.Scalar(6));
        if (x.Relation.Has("C") != x.Relation.Has("M"))
        {
            throw call.Error($"{call.Name} needs both C and M, or neither");
        }

        var variances = x.Relation.Has("M") ? call.VectorLike(4, 3) : Array.ConvertAll(counts, count => 1 / Expr.Max(1, count));
        var shares = x.Relation.Has("C") ? call.VectorLike(1, 2) : null;
        var matrix = x.Relation.Remember([.. call.Arguments[1..]], () => new Decomposition(
            call, new NormalMatrix(ProperShape(call, shares, adjacent: 2, variances, gamma), tau, isCovariance: false)));
        NormalChain.Normal(x, means, matrix);
    }

    /// <summary>The proper law's precision, but for tau.</summary>
    /// <param name="call">It has adj as one argument, and num as the next.</param>
    /// <param name="shares">C, or null for equal weights.</param>
    /// <param name="adjacent">Which argument adj is.</param>
    /// <param name="variances">M.</param>
    /// <param name="gamma">The strength of the dependence.</param>
    public static SymmetricMatrix ProperShape(ArrayCall call, Expr[]? shares, int adjacent, Expr[] variances, Expr gamma)
    {
        var links = LinksOf(call, adjacent, counts: adjacent + 1);
        Expr[] weights = [.. links.Select((link, k) => (shares?[k] ?? variances[link.From]) / variances[link.From])];
        RequireSymmetric(call, links, weights, "C[k] / M[i]");
        return SymmetricMatrix.Of(variances.Length, variances.Select((variance, i) => (i, i, 1 / variance)).Concat(
            links.Zip(weights, (link, weight) => (link.From, link.To, -weight * gamma)).Where(link => link.From > link.To)));
    }

    /// <summary>
    /// <c>dcar_normal(adj, weights, num, tau, c, zero_mean)</c>: the intrinsic law, which says nothing of an island's level.
    /// Values that sum to zero are the steps of hidden running totals, taken in an order that keeps their matrix sparse too.
    /// </summary>
    public static void Intrinsic(Expansion x)
    {
        var (call, links, tau) = (x.Call, LinksOf(x.Call, adjacent: 0, counts: 2), x.Call.Scalar(3));
        var weights = x.Relation.Has("weights") ? call.VectorLike(1, 0) : Array.ConvertAll(links, _ => Expr.Constant(1));
        RequireSymmetric(call, links, weights, "weights[k]");
        var shape = SymmetricMatrix.Of(x.Length, links.Zip(weights).SelectMany(pair =>
            new[] { (pair.First.From, pair.First.From, pair.Second), (pair.First.From, pair.First.To, -0.5 * pair.Second) }));
        var rank = x.Length - (x.Relation.Has("c") ? call.Scalar(4) : IslandsOf(x.Length, links));
        var logConstant = 0.5 * rank * Expr.Log(tau / (2 * Math.PI));
        if (call.Scalar(5) is not { IsConstant: true, Value: var zeroMean })
        {
            throw call.Error($"zero_mean of {call.Name} must be 0 or 1, fixed by the data");
        }

        if (zeroMean == 0)
        {
            x.DrawRows(x.Nodes, shape, tau, logConstant);
            return;
        }

        if (x.Length == 1 || Enumerable.Range(0, x.Length).Any(x.IsObserved))
        {
            throw call.Error(
                $"with zero_mean = 1, {call.Name} needs two areas or more, and none of its values may be in the data");
        }

        int[] order = shape.SparseOrder(), hidden = x.AddHidden("running totals", x.Length - 1);
        var totals = x.DrawRows(hidden, OfTotals(shape.Among(order)), tau, logConstant);
        for (int k = 0; k < x.Length; k++)
        {
            x.Derive(order[k], Sparse.Subtract(k < totals.Length ? totals[k] : 0, k > 0 ? totals[k - 1] : 0));
        }
    }

    /// <summary>
    /// The same quadratic form, where value k is total k less total k - 1, and the first and last totals are 0.
    /// </summary>
    private static SymmetricMatrix OfTotals(SymmetricMatrix shape) => SymmetricMatrix.Of(
        shape.Size - 1,
        from entry in shape.Entries
        from pair in entry.Row == entry.Column
            ? [(entry.Row, entry.Row)]
            : new[] { (entry.Row, entry.Column), (entry.Column, entry.Row) }
        from row in new[] { pair.Item1, pair.Item1 - 1 }
        from column in new[] { pair.Item2, pair.Item2 - 1 }
        where column >= 0 && column <= row && row < shape.Size - 1
        select (row, column, row == pair.Item1 == (column == pair.Item2) ? entry.Value : -entry.Value));

    private static Link[] LinksOf(ArrayCall call, int adjacent, int counts)
    {
        var (neighbours, numbers) = (call.Vector(adjacent), call.Vector(counts));
        static bool IsWhole(Expr value, int least) => value.IsConstant && double.IsInteger(value.Value) && value.Value >= least;
        if (!Array.TrueForAll(numbers, count => IsWhole(count, 0)) || numbers.Sum(count => count.Value) != neighbours.Length)
        {
            throw call.Error(
                $"num of {call.Name} must be counts in the data that add up to the length of adj, {neighbours.Length}");
        }

        int areas = numbers.Length;
        int[] owners = [.. numbers.SelectMany((count, area) => Enumerable.Repeat(area, (int)count.Value))];
        return [.. neighbours.Select((other, k) => IsWhole(other, 1) && other.Value <= areas && other.Value != owners[k] + 1
            ? new Link(owners[k], (int)other.Value - 1)
            : throw call.Error(
                $"adj[{k + 1}] of {call.Name} must be data, and one of the {areas} areas other than {owners[k] + 1}"))];
    }

    private static void RequireSymmetric(ArrayCall call, Link[] links, Expr[] weights, string weightText)
    {
        var weightOf = new Dictionary<Link, Expr>();
        foreach (var (link, weight) in links.Zip(weights).Where(pair => !weightOf.TryAdd(pair.First, pair.Second)))
        {
            throw call.Error(
                $"adj of {call.Name} lists area {link.To + 1} twice among the neighbours of area {link.From + 1}");
        }

        foreach (var ((from, to), weight) in weightOf)
        {
            if (!weightOf.TryGetValue(new Link(to, from), out var back))
            {
                throw call.Error(
                    $"adj of {call.Name} makes area {to + 1} a neighbour of area {from + 1}, but not the reverse");
            }

            if (weight.IsConstant && back.IsConstant && !(Math.Abs(weight.Value - back.Value) <= 1e-6 * Math.Abs(weight.Value)))
            {
                throw call.Error(
                    $"{weightText} of {call.Name} must be the same both ways between areas {from + 1} and {to + 1}");
            }
        }
    }

    private static int IslandsOf(int areas, Link[] links)
    {
        var islands = new Partition(areas);
        Array.ForEach(links, link => islands.Join(link.From, link.To));
        return islands.Sizes.Count();
    }

    private sealed record Link(int From, int To);
}
