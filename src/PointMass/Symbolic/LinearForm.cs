namespace PointMass.Symbolic;

/// <summary>An expression read as a constant plus constant multiples of other expressions, with like terms merged.</summary>
internal sealed class LinearForm
{
    private readonly List<Term> terms = [];

    public LinearForm(Expr expr)
    {
        Collect(expr, 1);
        terms.RemoveAll(term => term.Weight == 0 && term.Part.Op == Op.Variable);
    }

    public double Constant { get; private set; }

    public IReadOnlyList<Term> Terms => terms;

    public Expr ToExpr()
    {
        Expr sum = Constant;
        foreach (var term in terms)
        {
            sum = Plus(sum, term.Weight, term.Part);
        }

        return sum;
    }

    /// <summary><c>sum + weight * part</c>, without the operations that a 0 or a 1 makes idle.</summary>
    public static Expr Plus(Expr sum, double weight, Expr part) => (sum is { IsConstant: true, Value: 0 }, weight) switch
    {
        (true, 1) => part,
        (true, -1) => -part,
        (true, _) => weight * part,
        (false, 1) => sum + part,
        (false, -1) => sum - part,
        (false, _) => sum + (weight * part),
    };

    private void Collect(Expr expr, double weight)
    {
        switch (expr.Op, expr.Arguments)
        {
            case (Op.Constant, _):
                Constant += weight * expr.Value;
                break;
            case (Op.Add or Op.Subtract, [var left, var right]):
                Collect(left, weight);
                Collect(right, expr.Op == Op.Add ? weight : -weight);
                break;
            case (Op.Negate, [var only]):
                Collect(only, -weight);
                break;
            case (Op.Multiply, [{ IsConstant: true } factor, var rest]) when IsModerate(factor.Value):
                Collect(rest, weight * factor.Value);
                break;
            case (Op.Multiply, [var rest, { IsConstant: true } factor]) when IsModerate(factor.Value):
                Collect(rest, weight * factor.Value);
                break;
            default:
                int like = terms.FindIndex(term => AreAlike(term.Part, expr));
                if (like < 0)
                {
                    terms.Add(new Term(weight, expr));
                }
                else
                {
                    terms[like] = new Term(terms[like].Weight + weight, expr);
                }

                break;
        }
    }

    private static bool AreAlike(Expr a, Expr b) => a == b || (a.Op == Op.Variable && b.Op == Op.Variable && a.Index == b.Index);

    // The log of zero must stay a factor of its own: spread over a sum, it would swamp the terms that cancel.
    private static bool IsModerate(double factor) => Math.Abs(factor) < 1e100;

    internal sealed record Term(double Weight, Expr Part);
}
