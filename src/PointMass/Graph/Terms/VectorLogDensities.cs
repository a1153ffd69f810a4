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
        "mnorm" => new(3, call => Normal(call, isPrecision: true)),
        "mnorm.vcov" => new(3, call => Normal(call, isPrecision: false)),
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

    private static Tensor Normal(ArrayCall call, bool isPrecision)
    {
        Expr[] deviations = [.. call.Vector(0).Zip(call.VectorLike(1, 0), (x, mean) => x - mean)];
        int size = call.Arguments[2].SquareSize == deviations.Length
            ? deviations.Length
            : throw call.Wrong(2, Shape.Describe([deviations.Length, deviations.Length]));
        var matrix = call.Symmetric(2);
        var chain = call.IsLarge(size)
            ? call.Reader.Normal(call.Reader.Symmetric(matrix), !isPrecision).Chain([.. Enumerable.Range(0, size)], call.Matrices)
            : isPrecision ? Conditionals.OfPrecision(matrix) : Conditionals.OfCovariance(matrix);
        return Possible(Sparse.Sum(size, i =>
            NormalLaw.Instance.LogDensity(Sparse.Add(chain.Explained(i, deviations), deviations[i]), [0, chain.Precisions[i]])));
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
