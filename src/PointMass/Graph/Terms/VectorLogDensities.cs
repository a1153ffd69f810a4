using PointMass.Distributions;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Graph;

/// <summary>JAGS's <c>logdensity.</c> functions for laws that take or give vectors. Each takes the value first.</summary>
internal static class VectorLogDensities
{
    private const string Prefix = "logdensity.";

    public static ArrayFunction? Find(string name) =>
        name.StartsWith(Prefix, StringComparison.Ordinal) ? OfLaw(name[Prefix.Length..]) : null;

    private static ArrayFunction? OfLaw(string stem) => stem switch
    {
        "mnorm" => new(3, call => Normal(call, Conditionals.OfPrecision)),
        "mnorm.vcov" => new(3, call => Normal(call, Conditionals.OfCovariance)),
        "multi" => new(3, Multinomial),
        "dirch" or "dirich" => new(2, Dirichlet),
        _ => Laws.Find($"d{stem}") is { } entry && entry.Parameters.Any(parameter => parameter.IsVector)
            ? new(entry.Parameters.Count + 1, call => OfScalar(call, entry))
            : null,
    };

    private static Tensor OfScalar(ArrayCall call, LawEntry entry)
    {
        LawArgument[] given = [.. call.Arguments[1..].Select(argument => new LawArgument(null, argument.Elements))];
        return entry.TryArrange(given, out var flat, out string? problem)
            ? LawFunctions.LogDensity(entry.Law, [call.Scalar(0), .. flat])
            : throw call.Place.Error(problem);
    }

    private static Tensor Normal(ArrayCall call, Func<SquareMatrix, Conditionals> decompose)
    {
        Expr[] deviations = [.. call.Vector(0).Zip(call.VectorLike(1, 0), (x, mean) => x - mean)];
        int size = deviations.Length;
        var (weights, precisions) = call.Arguments[2].SquareSize == size
            ? decompose(call.Symmetric(2))
            : throw call.Wrong(2, Shape.Describe([size, size]));
        return Possible(Sparse.Sum(size, i => NormalLaw.Instance.LogDensity(
            Sparse.Sum(i + 1, j => Sparse.Multiply(weights[i, j], deviations[j])), [0, precisions[i]])));
    }

    private static Tensor Multinomial(ArrayCall call)
    {
        Expr[] counts = call.Vector(0), weights = call.VectorLike(1, 0);
        return Possible(Sparse.Sum(counts.Length, i => CellLaw.Instance.LogDensity(
            counts[i], i > 0 ? [weights[i]] : [weights[i], Sum(weights), call.Scalar(2), Sum(counts)])));
    }

    private static Tensor Dirichlet(ArrayCall call)
    {
        Expr[] shares = call.Vector(0), alpha = call.VectorLike(1, 0);
        return Possible(LogGamma(Sum(alpha)) + Sparse.Sum(shares.Length, i =>
            Sparse.IsZero(alpha[i]) ? Require(-Abs(shares[i])) : ((alpha[i] - 1) * FiniteLog(shares[i])) - LogGamma(alpha[i])));
    }
}
