using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// The multivariate normal and t laws, as the law of each component given those before it. Observed components go first, so that
/// their laws make up their marginal density, and the missing ones can be drawn afterwards.
/// </summary>
internal static class NormalChain
{
    public static void Normal(Expansion x) => Chain(x, (i, mean, precision) => x.Draw(i, NormalLaw.Instance, mean, precision));

    /// <summary>Each component seen adds a degree of freedom, and widens the rest by how far out it lay.</summary>
    public static void Student(Expansion x)
    {
        var freedom = x.Call.Scalar(2);
        List<Expr> spread = [freedom];
        Chain(x, (i, mean, precision) =>
        {
            int seen = spread.Count - 1;
            var scaled = seen == 0 ? precision : precision * (freedom + seen) / Expr.Sum([.. spread]);
            var component = x.Draw(i, StudentLaw.Instance, mean, scaled, seen == 0 ? freedom : freedom + seen);
            spread.Add(precision * Expr.Square(component - mean));
            return component;
        });
    }

    /// <param name="x">The vector.</param>
    /// <param name="draw">Gives a component its law from its conditional mean and precision, and returns the component.</param>
    private static void Chain(Expansion x, Func<int, Expr, Expr, Expr> draw)
    {
        var means = x.Call.Vector(0);
        if (x.Call.Arguments[1].SquareSize != x.Length)
        {
            throw x.Call.Wrong(1, Shape.Describe([x.Length, x.Length]));
        }

        int[] order = [.. Enumerable.Range(0, x.Length).OrderBy(component => !x.IsObserved(component))];
        var (weights, precisions) = x.Relation.Decompose(x.Call, 1, isPrecision: x.Relation.Has("prec"), order);
        var deviations = new Expr[x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            var explained = Sparse.Sum(i, j => Sparse.IsZero(weights[i, j]) ? 0 : weights[i, j] * deviations[j]);
            var mean = means[order[i]];
            deviations[i] = draw(order[i], Sparse.IsZero(explained) ? mean : mean - explained, precisions[i]) - mean;
        }

        x.Require(argument: 1, precisions, position: 1);
    }
}
