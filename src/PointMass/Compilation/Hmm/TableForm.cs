using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// Rearranges a log density for a table of cells. Sums are regrouped by what their terms depend on, so that only what
/// needs both ends of a pair is computed for every pair of cells. The result is in bits, the unit of the forward filter.
/// </summary>
/// <param name="child">The variable that is the site.</param>
/// <param name="parent">The variable that is the site before it; -1 if the factor has none.</param>
/// <param name="middle">A variable to stand for the site's middle node.</param>
internal sealed class TableForm(int child, int parent, int middle)
{
    private const int Child = 1, Parent = 2, Both = 3;

    // Reading a larger sum as a list of terms could repeat its shared parts without end.
    private const int LargestSum = 1000;

    private readonly Dependence dependence = new(variable => variable == child ? Child : variable == parent ? Parent : 0);
    private readonly Dictionary<Expr, Expr> regrouped = [];

    public Expr InBits(Expr logDensity)
    {
        var shared = Tape.Share(logDensity.Plain());
        return shared.Size > LargestSum ? VectorMath.Log2OfE * Regroup(shared) : Sum(shared, VectorMath.Log2OfE, recentre: false);
    }

    /// <summary>
    /// Splits a pair's expressions into parts that depend on one end at most, and the rest, whose variable k is part k. A part
    /// is read by row if it is the parent's, by lane if it is the child's, and otherwise by step.
    /// </summary>
    public (List<Expr> Parts, Input[] Inputs, List<Expr> Mixed) Split(List<Expr> inBits)
    {
        var (parts, numbers) = (new List<Expr>(), new Dictionary<Tape, int>());
        var rests = inBits.ConvertAll(expr => dependence.Hoist(expr, mask => mask != Both, part =>
        {
            var tape = new Tape(part);
            if (numbers.TryAdd(tape, parts.Count))
            {
                parts.Add(part);
            }

            return Expr.Variable(numbers[tape]);
        }));
        Input InputOf(Expr part) => dependence.MaskOf(part) switch { Parent => Input.Row, Child => Input.Lane, _ => Input.Step };
        return (parts, [.. parts.Select(InputOf)], rests);
    }

    public bool ReadsBothEnds(Expr expr) => dependence.MaskOf(expr) == Both;

    /// <summary>
    /// Whether the ends meet only in a product of the child with a function of the parent, as they do where the parent sets the
    /// mean of a normal or a Poisson law.
    /// </summary>
    public bool IsBilinear(Expr expr) => !ReadsBothEnds(expr) || (expr.Size <= LargestSum && (expr.Op, expr.Arguments) switch
    {
        (Op.Add or Op.Subtract or Op.Negate, var terms) => Array.TrueForAll(terms, IsBilinear),
        (Op.Multiply, [var factor, var rest]) when dependence.MaskOf(factor) == 0 => IsBilinear(rest),
        (Op.Multiply or Op.Divide, [var rest, var factor]) when dependence.MaskOf(factor) == 0 => IsBilinear(rest),
        (Op.Multiply or Op.Square, var factors) => Array.TrueForAll(factors, HasCommonSlope),
        _ => false,
    });

    /// <summary>Whether an expression is linear in the child, with a slope that does not depend on the parent.</summary>
    private bool HasCommonSlope(Expr expr) => (dependence.MaskOf(expr) & Child) == 0 || (expr.Op, expr.Arguments) switch
    {
        (Op.Variable, _) => true,
        (Op.Add or Op.Subtract or Op.Negate, var terms) => Array.TrueForAll(terms, HasCommonSlope),
        (Op.Multiply, [var factor, var rest]) when dependence.MaskOf(factor) == 0 => HasCommonSlope(rest),
        (Op.Multiply or Op.Divide, [var rest, var factor]) when dependence.MaskOf(factor) == 0 => HasCommonSlope(rest),
        _ => false,
    };

    private Expr Regroup(Expr expr)
    {
        if (dependence.MaskOf(expr) == 0 || expr.Arguments.Length == 0)
        {
            return expr;
        }

        if (!regrouped.TryGetValue(expr, out var result))
        {
            regrouped[expr] = result = expr.Op is Op.Add or Op.Subtract && expr.Size <= LargestSum
                ? Sum(expr, 1, recentre: true)
                : expr.With(Array.ConvertAll(expr.Arguments, Regroup));
        }

        return result;
    }

    private Expr Sum(Expr sum, double scale, bool recentre)
    {
        var form = new LinearForm(sum);
        Expr[] groups = [scale * form.Constant, 0, 0, 0];
        foreach (var (weight, part) in form.Terms)
        {
            int mask = dependence.MaskOf(part);
            groups[mask] = Plus(groups[mask], scale * weight, Regroup(part));
        }

        bool hasChild = !groups[Child].IsConstant, hasParent = !groups[Parent].IsConstant;
        int host = hasParent ? Parent : Child;
        groups[host] = Plus(groups[host], 1, groups[0]);
        if (recentre && hasChild && hasParent)
        {
            // A difference of two large numbers would lose its digits in single precision; so move both ends near zero first.
            var centre = groups[Child].Substitute(variable => variable == child ? Expr.Variable(middle) : null);
            centre = Expr.Select(Expr.Less(Expr.Abs(centre), double.PositiveInfinity), centre, 0);
            (groups[Child], groups[Parent]) = (groups[Child] - centre, groups[Parent] + centre);
        }

        return Plus(Plus(groups[Child], 1, groups[Parent]), 1, groups[Both]);
    }

    /// <summary>Adds a multiple, with the weight moved onto a factor that changes less often than the product.</summary>
    private Expr Plus(Expr sum, double weight, Expr part)
    {
        if (part is { IsConstant: true, Value: 0 })
        {
            return sum;
        }

        if (weight != 1 && part is { Op: Op.Multiply, Arguments: [var left, var right] })
        {
            bool isLeftSteadier = dependence.MaskOf(left) <= dependence.MaskOf(right);
            return LinearForm.Plus(sum, 1, isLeftSteadier ? weight * left * right : left * (weight * right));
        }

        // A constraint is 0 or -infinity at any positive weight.
        return LinearForm.Plus(sum, part.Op == Op.Require && weight > 0 ? 1 : weight, part);
    }
}
