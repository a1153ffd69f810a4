using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>Roughly the mean and variance of a law, as expressions of its arguments. They only steer proposals.</summary>
internal sealed record LawMoments(Expr Mean, Expr Variance)
{
    // With fewer, categories are seldom in any order, and a mean says nothing of them.
    private const int FewestCategories = 8;

    /// <summary>Null for a law that has no such form here.</summary>
    public static LawMoments? Of(Law law, Expr[] arguments) => (law, arguments) switch
    {
        (NormalLaw, [var mean, var precision]) => new(mean, 1 / precision),
        (LogNormalLaw, [var centre, var precision]) when Expr.Exp(centre + (0.5 / precision)) is var mean =>
            new(mean, Expr.Square(mean) * (Expr.Exp(1 / precision) - 1)),
        (GammaLaw, [var shape, var rate]) => new(shape / rate, shape / Expr.Square(rate)),
        (ExponentialLaw, [var rate]) => new(1 / rate, 1 / Expr.Square(rate)),
        (BetaLaw, [var a, var b]) when a / (a + b) is var mean => new(mean, mean * (1 - mean) / (a + b + 1)),
        (UniformLaw, [var lower, var upper]) => new(0.5 * (lower + upper), Expr.Square(upper - lower) / 12),
        (PoissonLaw, [var mean]) => new(mean, mean),
        (BinomialLaw, [var p, var size]) => new(size * p, size * p * (1 - p)),
        (NegativeBinomialLaw, [var p, var size]) => new(size * (1 - p) / p, size * (1 - p) / Expr.Square(p)),
        (NegativeBinomialOfShareLaw, [var a, var b, var size]) => new(size / a * b, size / a * b * (1 + (b / a))),
        (CategoricalLaw, { Length: >= FewestCategories }) when Array.TrueForAll(arguments, weight => weight.IsConstant) =>
            OfWeights(Array.ConvertAll(arguments, weight => weight.Value)),
        (TruncatedLaw truncated, _) => OfTruncated(truncated, arguments),
        (DiscretisedLaw discretised, _) when Of(discretised.Inner, arguments) is var (mean, variance) =>
            new(mean + discretised.MeanShift, variance + (1.0 / 12)),
        _ => null,
    };

    private static LawMoments OfWeights(double[] weights)
    {
        double MeanOf(Func<double, double> function) =>
            weights.Select((weight, i) => weight * function(i + 1)).Sum() / weights.Sum();
        double mean = MeanOf(category => category);
        return new LawMoments(mean, MeanOf(category => (category - mean) * (category - mean)));
    }

    /// <summary>Those of the law within, kept inside the bounds.</summary>
    private static LawMoments? OfTruncated(TruncatedLaw law, Expr[] arguments)
    {
        if (Of(law.Inner, arguments[..^law.BoundCount]) is not var (mean, variance))
        {
            return null;
        }

        var (lower, upper) = law.Support(arguments);
        variance = law.HasUpper ? Expr.Min(variance, Expr.Square(upper - lower) / 12) : variance;
        mean = law.HasLower ? Expr.Max(mean, lower + (0.8 * Expr.Sqrt(variance))) : mean;
        return new LawMoments(law.HasUpper ? Expr.Min(mean, upper - (0.8 * Expr.Sqrt(variance))) : mean, variance);
    }
}
