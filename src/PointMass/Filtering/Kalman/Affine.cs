using PointMass.Symbolic;

namespace PointMass.Filtering;

/// <summary>
/// An expression that is linear in the carried nodes. Its offset and its weights depend on the parameters alone.
/// </summary>
internal sealed record Affine(Expr Offset, Dictionary<int, Expr> Weights)
{
    /// <summary>Null if the expression is not linear.</summary>
    /// <param name="expr">Written out.</param>
    /// <param name="carried">The nodes.</param>
    /// <param name="known">What was found of parts before.</param>
    public static Affine? Of(Expr expr, CarriedNodes carried, Dictionary<Expr, Affine?> known)
    {
        if (!carried.Varies(expr) || expr.Op == Op.Variable)
        {
            return carried.Varies(expr) ? new(0, new() { [expr.Index] = 1 }) : new(expr, []);
        }

        if (!known.TryGetValue(expr, out var found))
        {
            var plain = CarriedNodes.Plain(expr);
            known[expr] = found = plain != expr ? Of(plain, carried, known)
                : expr.Op is Op.Add or Op.Subtract or Op.Negate or Op.Multiply or Op.Divide
                    ? Combine(expr.Op, Array.ConvertAll(expr.Arguments, part => Of(part, carried, known)))
                : null;
        }

        return found;
    }

    private static Affine? Combine(Op op, Affine?[] parts) => (op, parts) switch
    {
        (Op.Negate, [{ } only]) => only.Map(part => -part),
        (Op.Add, [{ } left, { } right]) => left.Plus(right),
        (Op.Subtract, [{ } left, { } right]) => left.Plus(right.Map(part => -part)),
        (Op.Multiply, [{ Weights.Count: 0 } factor, { } rest]) => rest.Map(part => Graph.Sparse.Multiply(factor.Offset, part)),
        (Op.Multiply, [{ } rest, { Weights.Count: 0 } factor]) => rest.Map(part => Graph.Sparse.Multiply(factor.Offset, part)),
        (Op.Divide, [{ } rest, { Weights.Count: 0 } divisor]) => rest.Map(part => part / divisor.Offset),
        _ => null,
    };

    private Affine Map(Func<Expr, Expr> change) =>
        new(change(Offset), Weights.ToDictionary(term => term.Key, term => change(term.Value)));

    private Affine Plus(Affine other)
    {
        var weights = new Dictionary<int, Expr>(Weights);
        foreach (var (node, weight) in other.Weights)
        {
            weights[node] = weights.TryGetValue(node, out var own) ? own + weight : weight;
        }

        return new(Graph.Sparse.Add(Offset, other.Offset), weights);
    }
}
