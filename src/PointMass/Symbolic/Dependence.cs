namespace PointMass.Symbolic;

/// <summary>
/// Sorts the parts of expressions by what they depend on, so that each can be computed no more often than it changes.
/// </summary>
/// <param name="maskOf">A set of bits for each variable. A part's mask is the union over its variables.</param>
internal sealed class Dependence(Func<int, int> maskOf)
{
    private readonly Dictionary<Expr, int> masks = [];

    public int MaskOf(Expr expr)
    {
        if (!masks.TryGetValue(expr, out int mask))
        {
            mask = expr.Op == Op.Variable ? maskOf(expr.Index) : 0;
            foreach (var argument in expr.Arguments)
            {
                mask |= MaskOf(argument);
            }

            masks[expr] = mask;
        }

        return mask;
    }

    /// <summary>
    /// Replaces each largest part whose mask passes <paramref name="hoistable"/> by what <paramref name="name"/> gives for
    /// it. Constants stay.
    /// </summary>
    public Expr Hoist(Expr expr, Func<int, bool> hoistable, Func<Expr, Expr> name)
    {
        var done = new Dictionary<Expr, Expr>();
        return Walk(Tape.Share(expr));

        Expr Walk(Expr part)
        {
            if (!done.TryGetValue(part, out var result))
            {
                done[part] = result = part.IsConstant ? part
                    : hoistable(MaskOf(part)) ? name(part)
                    : part.Op == Op.Variable ? part
                    : part.With(Array.ConvertAll(part.Arguments, Walk));
            }

            return result;
        }
    }
}
