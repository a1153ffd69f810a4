using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>The Wishart law and its relatives. A matrix is either unknown or observed whole.</summary>
internal static class Wishart
{
    /// <summary>JAGS's matrix R is the inverse of the scale matrix, which NIMBLE calls S.</summary>
    public static void Expand(Expansion x) =>
        Define(x, ScaleOf(x, isPrecision: x.Relation.Has("S")), x.Call.Scalar(1), isInverse: false);

    public static void ExpandInverse(Expansion x) =>
        Define(x, ScaleOf(x, isPrecision: x.Relation.Has("R")), x.Call.Scalar(1), isInverse: true);

    /// <summary>
    /// Huang and Wand's law of a precision matrix, under which each standard deviation is half-t with its own scale. It is a
    /// Wishart law whose diagonal R holds hidden gamma unknowns.
    /// </summary>
    public static void ExpandScaled(Expansion x)
    {
        var (scales, freedom) = (x.Call.Vector(0), x.Call.Scalar(1));
        var rates = x.DrawHidden("rates", GammaLaw.Instance, [.. scales.Select(s => new[] { 0.5, 1 / (s * Expr.Abs(s)) })]);
        var scale = Conditionals.Of((_, _) => 0, [.. rates.Select(rate => 0.5 / (freedom * rate))]);
        Define(x, scale, freedom + (scales.Length - 1), isInverse: false);
    }

    private static Conditionals ScaleOf(Expansion x, bool isPrecision) =>
        x.Decompose(x.Call, 0, isPrecision).Chain(x.Call, [.. Enumerable.Range(0, x.Call.Arguments[0].SquareSize)]);

    /// <param name="x">The matrix.</param>
    /// <param name="scale">The Wishart law's scale matrix, as B' D B.</param>
    /// <param name="freedom">Its degrees of freedom.</param>
    /// <param name="isInverse">Whether it is the inverse of x that has this law.</param>
    private static void Define(Expansion x, Conditionals scale, Expr freedom, bool isInverse)
    {
        int size = scale.Size, observed = Enumerable.Range(0, x.Length).Count(x.IsObserved);
        if (freedom.IsConstant && !(freedom.Value > size - 1))
        {
            throw x.Call.Error(
                $"{x.Call.Name} needs more than {size - 1} degrees of freedom here, but has {NumberText.Of(freedom.Value)}");
        }

        if (observed == 0)
        {
            var drawn = Draw(x, scale, freedom);
            var matrix = isInverse ? MatrixAlgebra.Inverse(x.Call with { Arguments = [drawn] }) : drawn;
            for (int i = 0; i < x.Length; i++)
            {
                x.Derive(i, matrix.Elements[Math.Max(i % size, i / size) + (size * Math.Min(i % size, i / size))]);
            }

            return;
        }

        x.Call.Spend(Math.Pow(size, 5) / 20);
        x.Draw(0, WholeDensityLaw.Instance, observed == x.Length
            ? LogDensity(x, scale, freedom, isInverse)
            : throw x.Call.Error($"a {x.Call.Name} matrix must be observed whole or not at all, but {x.NameOf(0)} is in one "
                + "with missing elements"));
        for (int i = 1; i < x.Length; i++)
        {
            x.Derive(i, x.DataOf(i));
        }
    }

    private static Expr LogDensity(Expansion x, Conditionals scale, Expr freedom, bool isInverse)
    {
        int size = scale.Size;
        SquareMatrix Data() => SquareMatrix.Of(size, (i, j) => x.DataOf(i + (j * size)));
        double logDeterminant = Data().Factorise().Sum(pivot => Math.Log(pivot.Value));
        if (!Data().MayBeSymmetric || !double.IsFinite(logDeterminant))
        {
            throw x.Call.Error($"the observed matrix that starts at {x.NameOf(0)} must be symmetric and positive definite");
        }

        // With C the inverse of B, the inverse of the scale matrix is C D^-1 C'.
        var (w, c) = (isInverse ? Data().Inverse() : Data(), scale.Weights().Inverse());
        var trace = Sparse.Sum(size, k => Sparse.Sum(size, i => Sparse.Multiply(
            c[i, k], Sparse.Sum(size, j => Sparse.Multiply(w[i, j], c[j, k])))) / scale.Precisions[k]);
        var logGamma = Sparse.Sum(size, i => Expr.LogGamma(0.5 * (freedom - i))) + (0.25 * size * (size - 1) * Math.Log(Math.PI));
        var logScale = Sparse.Sum(size, k => Expr.Log(2 * scale.Precisions[k]));
        var power = (isInverse ? -freedom : freedom) - (size + 1);
        return (0.5 * ((power * logDeterminant) - trace - (freedom * logScale))) - logGamma;
    }

    /// <summary>
    /// Bartlett's decomposition. With M = B' sqrt(D), the matrix is (M A)(M A)', where A is upper triangular, with roots of
    /// chi-squared unknowns on its diagonal and standard normal ones above. All of those are hidden.
    /// </summary>
    private static Tensor Draw(Expansion x, Conditionals scale, Expr freedom)
    {
        var (weights, precisions, size) = (scale.Weights(), scale.Precisions, scale.Size);
        x.Call.Spend(Math.Pow(size, 3));
        var chiSquared = Enumerable.Range(1, size).Select(i => new[] { 0.5 * (freedom - (size - i)), 0.5 });
        var squares = x.DrawHidden("squares", GammaLaw.Instance, [.. chiSquared]);
        var normals = x.DrawHidden("normals", NormalLaw.Instance, [.. Enumerable.Repeat<Expr[]>([0, 1], size * (size - 1) / 2)]);
        var scaled = SquareMatrix.Of(size, (i, j) =>
            i > j ? 0
            : i == j ? Expr.Sqrt(precisions[i] * squares[i])
            : Expr.Sqrt(precisions[i]) * normals[i + (j * (j - 1) / 2)]);
        return SquareMatrix.Of(size, (i, j) =>
            x.ShareIfLong(Sparse.Sum(size, k => k == i ? scaled[k, j] : Sparse.Multiply(weights[k, i], scaled[k, j]))))
            .TimesTranspose(x.Call);
    }
}
