using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>A normal vector that keeps its matrix.</summary>
/// <param name="Nodes">Its components.</param>
/// <param name="Means">Theirs.</param>
/// <param name="Order">The components in the order of their chain of conditionals.</param>
/// <param name="Matrix">One object for all vectors that share it.</param>
internal sealed record NormalVector(int[] Nodes, Expr[] Means, int[] Order, NormalMatrix Matrix);

/// <summary>
/// The matrix of a normal law of many components. Its precision is the scale times the shape, or times its inverse.
/// </summary>
internal sealed class NormalMatrix(SymmetricMatrix shape, Expr scale, bool isCovariance)
{
    // Up to this size, a chain with fixed weights is short enough to be sampled as it is.
    private const int LongestFixedChain = 40;

    private readonly Dictionary<string, Conditionals> chains = [];
    private SymmetricMatrix? precision;

    public SymmetricMatrix Shape => shape;

    public Expr Scale => scale;

    public bool IsCovariance => isCovariance;

    /// <summary>Whether the default sampler is better off with <see cref="PrecisionRows"/> than with the conditionals.</summary>
    public bool NeedsRows => !shape.IsDiagonal && !(shape.IsConstant && shape.Size <= LongestFixedChain);

    /// <summary>An order of the components in which each conditional reads few others.</summary>
    public int[] SparseOrder => field ??= isCovariance || !NeedsRows || (shape.IsConstant && scale.IsConstant)
        ? [.. Enumerable.Range(0, shape.Size)]
        : [.. Enumerable.Reverse(shape.SparseOrder())];

    /// <summary>The factor of the precision with its order reversed gives each component's law given those before it.</summary>
    public Conditionals Chain(int[] order, MatrixCaller caller)
    {
        string key = string.Join(',', order);
        if (chains.TryGetValue(key, out var known))
        {
            return known;
        }

        precision ??= !isCovariance ? shape
            : shape.IsDiagonal ? shape with { Elements = Array.ConvertAll(shape.Elements, variance => 1 / variance) }
            : shape.Invert(caller).Inverse;
        var (reversed, last) = (precision.Among([.. Enumerable.Reverse(order)]), order.Length - 1);
        var (rows, roots) = (Array.ConvertAll(order, _ => new List<(int, Expr)>()), new Expr[order.Length]);
        foreach (var (row, column, value) in reversed.Root(caller).Entries.Where(entry => !Sparse.IsZero(entry.Value)))
        {
            if (row == column)
            {
                roots[last - row] = value;
            }
            else
            {
                rows[last - column].Add((last - row, value / roots[last - column]));
            }
        }

        var precisions = shape.IsDiagonal ? Enumerable.Reverse(reversed.Elements) : roots.Select(Expr.Square);
        return chains[key] = new(
            Array.ConvertAll(rows, row => row.ToArray()),
            [.. precisions.Select(own => scale is { IsConstant: true, Value: 1 } ? own : scale * own)]);
    }
}
