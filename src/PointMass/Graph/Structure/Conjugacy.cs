using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

internal enum ConjugateLaw
{
    Normal,
    Gamma,
    Beta,
}

/// <summary>The factors of one family, and the coefficient of each of the law's two sufficient statistics in them.</summary>
internal sealed record ConjugateTerm(Family Family, int[] Instances, Expr First, Expr Second);

/// <summary>
/// A full conditional that is a standard law. It is recognised from the form of the log density, so it needs no list of
/// conjugate pairs: x and x squared make a normal, log x and x a gamma, and log x and log(1 - x) a beta.
/// </summary>
internal sealed record Conjugacy(ConjugateLaw Law, IReadOnlyList<ConjugateTerm> Terms)
{
    private const int LargestTemplate = 2000;

    private enum Basis
    {
        One,
        X,
        XSquared,
        LogX,
        LogOneMinusX,
    }

    public static Conjugacy? Find(FactorGraph graph, Unknown unknown)
    {
        (ConjugateLaw Law, Basis First, Basis Second)? form = (unknown.Lower, unknown.Upper) switch
        {
            (double.NegativeInfinity, double.PositiveInfinity) => (ConjugateLaw.Normal, Basis.X, Basis.XSquared),
            (0, double.PositiveInfinity) => (ConjugateLaw.Gamma, Basis.LogX, Basis.X),
            (0, 1) => (ConjugateLaw.Beta, Basis.LogX, Basis.LogOneMinusX),
            _ => null,
        };
        if (form is not var (law, first, second) || unknown.IsInteger || graph.Stored.DependOn(unknown.Slot))
        {
            return null;
        }

        var terms = new List<ConjugateTerm>();
        foreach (var factors in graph.FactorsOf(unknown.Slot).ToArray().GroupBy(graph.FamilyOf))
        {
            var family = graph.Families[factors.Key];
            foreach (var instances in factors.Select(graph.InstanceOf).GroupBy(instance => family.LeafOf(unknown.Slot, instance)))
            {
                var parts =
                    family.Template.Size > LargestTemplate ? null : Expand(family.Template.Plain(), instances.Key, law);
                if (parts is null || !IsIn(parts, first, second))
                {
                    return null;
                }

                terms.Add(new ConjugateTerm(family, [.. instances], parts[(int)first] ?? 0, parts[(int)second] ?? 0));
            }
        }

        return new Conjugacy(law, terms);
    }

    /// <summary>The coefficient of each basis function of variable x; null if the expression is no such sum.</summary>
    private static Expr?[]? Expand(Expr expr, int x, ConjugateLaw law)
    {
        if (!expr.Uses(x))
        {
            return Only(Basis.One, expr);
        }

        if (expr.Op == Op.Variable)
        {
            return Only(Basis.X, 1);
        }

        if (expr.Arguments.Length > 2
            || Expand(expr.Arguments[0], x, law) is not { } a
            || Expand(expr.Arguments[^1], x, law) is not { } b)
        {
            return null;
        }

        // On the law's support these two keep their sign, so a constraint on them does not depend on x.
        bool isMultiple = law != ConjugateLaw.Normal && a[(int)Basis.One] is null && IsIn(a, Basis.X, Basis.X);
        bool isComplement = law == ConjugateLaw.Beta && IsIn(a, Basis.X, Basis.X)
            && a[(int)Basis.One] is { IsConstant: true, Value: 1 } && a[(int)Basis.X] is { IsConstant: true, Value: -1 };
        return expr.Op switch
        {
            Op.Add => Add(a, b),
            Op.Subtract => Add(a, Scale(b, -1)),
            Op.Negate => Scale(a, -1),
            Op.Multiply or Op.Square => Multiply(a, b),
            Op.Divide when IsIn(b, Basis.One, Basis.One) => Scale(a, 1 / b[(int)Basis.One]!),
            Op.Log or Op.FiniteLog when isMultiple => Add(Only(Basis.LogX, 1), Only(Basis.One, Expr.FiniteLog(a[(int)Basis.X]!))),
            Op.Log or Op.FiniteLog when isComplement => Only(Basis.LogOneMinusX, 1),
            Op.Require when isMultiple || isComplement => Only(Basis.One, 0),
            _ => null,
        };
    }

    private static Expr?[] Only(Basis basis, Expr? coefficient)
    {
        var parts = new Expr?[(int)Basis.LogOneMinusX + 1];
        parts[(int)basis] = coefficient;
        return parts;
    }

    private static bool IsIn(Expr?[] parts, Basis first, Basis second) =>
        Enumerable.Range(1, parts.Length - 1).All(i => parts[i] is null || i == (int)first || i == (int)second);

    private static Expr?[] Add(Expr?[] a, Expr?[] b) =>
        [.. a.Select((left, i) => left is null ? b[i] : b[i] is { } right ? left + right : left)];

    private static Expr?[] Scale(Expr?[] parts, Expr? factor) =>
        Array.ConvertAll(parts, part => part is null || factor is null ? null : part * factor);

    private static Expr?[]? Multiply(Expr?[] a, Expr?[] b) =>
        IsIn(a, Basis.One, Basis.One) ? Scale(b, a[(int)Basis.One])
        : IsIn(b, Basis.One, Basis.One) ? Scale(a, b[(int)Basis.One])
        : IsIn(a, Basis.X, Basis.X) && IsIn(b, Basis.X, Basis.X)
            ? Add(Scale(a, b[(int)Basis.One]), Scale([null, a[(int)Basis.One], a[(int)Basis.X], null, null], b[(int)Basis.X]))
        : null;
}
