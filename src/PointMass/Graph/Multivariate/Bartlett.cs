using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// The Wishart law by Bartlett's decomposition. If the scale matrix is M M', the Wishart matrix is (M A)(M A)', where A is upper
/// triangular, with roots of chi-squared unknowns on its diagonal and standard normal ones above. All of those are hidden.
/// </summary>
internal static class Bartlett
{
    /// <summary>JAGS's matrix R is the inverse of the scale matrix, which NIMBLE calls S.</summary>
    public static void Wishart(Expansion x) => Define(x, Draw(x, isScale: x.Relation.Has("S")));

    public static void InverseWishart(Expansion x) => Define(x, Draw(x, isScale: x.Relation.Has("R")).Inverse());

    private static void Define(Expansion x, SquareMatrix matrix)
    {
        for (int i = 0; i < x.Length; i++)
        {
            var (row, column) = (i % matrix.Size, i / matrix.Size);
            x.Derive(i, matrix[Math.Max(row, column), Math.Min(row, column)]);
        }
    }

    private static SquareMatrix Draw(Expansion x, bool isScale)
    {
        if (Enumerable.Range(0, x.Length).Any(x.IsObserved))
        {
            throw x.Call.Error($"an observed {x.Call.Name} matrix is not supported");
        }

        // The scale matrix is B' D B whichever of the two was given, so M = B' sqrt(D).
        var (weights, precisions) = x.Relation.Decompose(x.Call, 0, isPrecision: isScale);
        var freedom = x.Call.Scalar(1);
        int size = weights.Size;
        x.Call.Spend(Math.Pow(size, 5) / 20);
        if (freedom.IsConstant && !(freedom.Value > size - 1))
        {
            throw x.Call.Error(
                $"{x.Call.Name} needs more than {size - 1} degrees of freedom here, but has {NumberText.Of(freedom.Value)}");
        }

        var chiSquared = Enumerable.Range(1, size).Select(i => new[] { 0.5 * (freedom - (size - i)), 0.5 });
        var squares = x.DrawHidden("squares", GammaLaw.Instance, [.. chiSquared]);
        var normals = x.DrawHidden("normals", NormalLaw.Instance, [.. Enumerable.Repeat<Expr[]>([0, 1], size * (size - 1) / 2)]);
        var scaled = SquareMatrix.Of(size, (i, j) =>
            i > j ? 0
            : i == j ? Expr.Sqrt(precisions[i] * squares[i])
            : Expr.Sqrt(precisions[i]) * normals[i + (j * (j - 1) / 2)]);
        var root = SquareMatrix.Of(
            size, (i, j) => Sparse.Sum(size, k => k == i ? scaled[k, j] : Sparse.Multiply(weights[k, i], scaled[k, j])));
        return SquareMatrix.Of(size, (i, j) => Sparse.Sum(size, k => Sparse.Multiply(root[i, k], root[j, k])));
    }
}
