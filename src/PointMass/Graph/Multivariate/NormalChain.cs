using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// The multivariate normal and t laws, as the law of each component given those before it. Observed components go first, so that
/// their laws make up their marginal density, and the missing ones can be drawn afterwards.
/// </summary>
internal static class NormalChain
{
    public static void Normal(Expansion x) => Normal(x, x.Call.Vector(0), MatrixOf(x));

    public static void Normal(Expansion x, Expr[] means, Decomposition matrix)
    {
        int[] order = Chain(x, means, matrix, (i, mean, precision) => x.Draw(i, NormalLaw.Instance, mean, precision));
        if (matrix.Large is { NeedsRows: true } large)
        {
            x.Call.Evaluation.Nodes.LongVectors.Add(new NormalVector(x.Nodes, means, order, large));
        }
    }

    /// <summary>Each component seen adds a degree of freedom, and widens the rest by how far out it lay.</summary>
    public static void Student(Expansion x)
    {
        var freedom = x.Call.Scalar(2);
        List<Expr> spread = [freedom];
        Chain(x, x.Call.Vector(0), MatrixOf(x), (i, mean, precision) =>
        {
            int seen = spread.Count - 1;
            var scaled = seen == 0 ? precision : precision * (freedom + seen) / Expr.Sum([.. spread]);
            var component = x.Draw(i, StudentLaw.Instance, mean, scaled, seen == 0 ? freedom : freedom + seen);
            spread.Add(x.ShareIfLong(precision * Expr.Square(component - mean)));
            return component;
        });
    }

    private static Decomposition MatrixOf(Expansion x)
    {
        var (call, isRoot) = (x.Call, x.Relation.Has("cholesky"));
        if (call.Arguments[1].SquareSize != x.Length)
        {
            throw call.Wrong(1, Shape.Describe([x.Length, x.Length]));
        }

        if (!x.Relation.Has("prec_param"))
        {
            return isRoot
                ? x.Decompose(x.Relation.SquareOf(call, 1), 1, isPrecision: true)
                : x.Decompose(call, 1, x.Relation.Has("prec"));
        }

        return isRoot && call.Arguments[^1] is { Length: 1, Elements: [{ IsConstant: true } flag] }
            ? x.Decompose(x.Relation.SquareOf(call, 1), 1, isPrecision: flag.Value != 0)
            : throw call.Error($"prec_param of {call.Name} goes with 'cholesky =', and must be 0 or 1, fixed by the data");
    }

    /// <summary>Returns the order of the chain.</summary>
    /// <param name="x">The vector.</param>
    /// <param name="means">Its means.</param>
    /// <param name="matrix">Its matrix.</param>
    /// <param name="draw">Gives a component its law from its conditional mean and precision, and returns the component.</param>
    private static int[] Chain(Expansion x, Expr[] means, Decomposition matrix, Func<int, Expr, Expr, Expr> draw)
    {
        int[] order = [.. matrix.Order.OrderBy(component => !x.IsObserved(component))];
        var (chain, deviations) = (matrix.Chain(x.Call, order), new Expr[x.Length]);
        for (int i = 0; i < x.Length; i++)
        {
            var (explained, mean) = (chain.Explained(i, deviations), means[order[i]]);
            deviations[i] = draw(order[i], Sparse.IsZero(explained) ? mean : mean - explained, chain.Precisions[i]) - mean;
        }

        // A matrix function that fails spoils every component.
        if (matrix.Large is not { Shape.IsDiagonal: false })
        {
            x.Require(matrix, chain.Precisions, position: 1);
        }

        return order;
    }
}
