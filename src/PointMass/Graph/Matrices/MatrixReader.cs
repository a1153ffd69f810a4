using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Looks through the nodes of a matrix argument for its structure: zeros, a common factor, or an inverse.</summary>
internal sealed class MatrixReader(NodeTable nodes)
{
    // How far an element is followed, in operations and nodes.
    private const int Depth = 12, LargestScale = 40;

    /// <summary>From the lower triangle.</summary>
    public SymmetricMatrix Symmetric(SquareMatrix matrix)
    {
        int[][] columns = [.. Enumerable.Range(0, matrix.Size)
            .Select(i => Enumerable.Range(0, i + 1).Where(j => j == i || !IsZero(matrix[i, j], Depth)).ToArray())];
        return new(new LowerPattern(columns), [.. columns.SelectMany((own, i) => own.Select(j => matrix[i, j]))]);
    }

    /// <summary>
    /// An inverse is never formed: the matrix inside it takes the other role. A factor is split from a fixed matrix or an
    /// inverse, whose factorisation then does not change with it.
    /// </summary>
    public NormalMatrix Normal(SymmetricMatrix matrix, bool isCovariance, int depth = 3)
    {
        if (Inverted(matrix) is { } inner)
        {
            return Normal(inner, !isCovariance);
        }

        foreach (var (factor, rest) in depth == 0 ? [] : Splits(matrix))
        {
            var found = Normal(rest, isCovariance, depth - 1);
            if (found.Shape.IsConstant || found.IsCovariance != isCovariance)
            {
                return new(found.Shape, isCovariance ? found.Scale / factor : found.Scale * factor, found.IsCovariance);
            }
        }

        // As in -tau * L, a fixed matrix may be negative definite because its factor is negative.
        return depth < 3 && matrix.IsConstant && matrix.Elements[0].Value < 0
            ? new(matrix with { Elements = Array.ConvertAll(matrix.Elements, element => -element) }, -1, isCovariance)
            : new(matrix, 1, isCovariance);
    }

    /// <summary>As far as a look at small expressions shows.</summary>
    public static bool AreEqual(Expr a, Expr b) => a == b || (a.Op == b.Op && a.Size == b.Size && a.Size <= LargestScale
        && a.Value.Equals(b.Value) && a.Function == b.Function && a.Arguments.Zip(b.Arguments, AreEqual).All(equal => equal));

    /// <summary>As in JAGS, zero times anything is zero.</summary>
    private bool IsZero(Expr expr, int depth) => depth > 0 && (expr.Op, expr.Arguments) switch
    {
        (Op.Constant, _) => expr.Value == 0,
        (Op.Variable, _) => nodes[expr.Index] is { Kind: NodeKind.Deterministic } node && IsZero(node.Definition, depth - 1),
        (Op.Multiply, [var a, var b]) => IsZero(b, depth - 1) || IsZero(a, depth - 1),
        (Op.Divide or Op.Negate or Op.Square, [var a, ..]) => IsZero(a, depth - 1),
        (Op.Add or Op.Subtract, [var a, var b]) => IsZero(a, depth - 1) && IsZero(b, depth - 1),
        _ => false,
    };

    /// <summary>The ways in which every element is one factor times something else.</summary>
    private IEnumerable<(Expr Factor, SymmetricMatrix Others)> Splits(SymmetricMatrix matrix)
    {
        var first = nodes.Unfold(matrix.Elements[0]);
        int[] sides = first.Op switch { Op.Multiply => [0, 1], Op.Divide => [1], _ => [] };
        foreach (int side in sides)
        {
            var factor = first.Arguments[side];
            if (Array.TrueForAll(matrix.Elements, element =>
                nodes.Unfold(element) is var own && own.Op == first.Op && AreEqual(own.Arguments[side], factor)))
            {
                var others = Array.ConvertAll(matrix.Elements, element => nodes.Unfold(element).Arguments[1 - side]);
                yield return (first.Op == Op.Divide ? 1 / factor : factor, matrix with { Elements = others });
            }
        }
    }

    /// <summary>The matrix of which this is the whole inverse, if it is one.</summary>
    private SymmetricMatrix? Inverted(SymmetricMatrix matrix)
    {
        int size = matrix.Size;
        if (nodes.Unfold(matrix.Elements[0]) is not { Op: Op.Result, Arguments: [var head, _] }
            || nodes.Unfold(head) is not { Function.Matrix: LinearSolve { IsInverse: true }, Arguments: var inputs }
            || inputs.Length != size * size || matrix.Elements.Length != size * (size + 1) / 2)
        {
            return null;
        }

        var inner = new SquareMatrix(size, inputs);
        return inner.MayBeSymmetric && matrix.Entries.All(entry => nodes.Unfold(entry.Value) is { Op: Op.Result } result
            && result.Arguments[0].Index == head.Index && result.Arguments[1].Value == entry.Row + (entry.Column * size))
            ? Symmetric(inner)
            : null;
    }
}
