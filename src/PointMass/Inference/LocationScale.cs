using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>
/// Roughly where a law puts its value, and how widely, on the unconstrained scale. Any pair makes a valid change of variables; a
/// good one makes the standardised value nearly independent of the law's arguments.
/// </summary>
internal sealed record LocationScale(Expr Location, Expr Scale)
{
    // Added to the variance of a count, so that its scale never vanishes.
    private const double VarianceOfRounding = 0.25;

    /// <summary>Null for a law that has no such form here.</summary>
    public static LocationScale? Of(Law law, Expr[] arguments) => (law, arguments) switch
    {
        (NormalLaw or StudentLaw or LogNormalLaw, [var centre, var precision, ..]) => new(centre, 1 / Expr.Sqrt(precision)),
        (LogisticLaw or LaplaceLaw, [var centre, var rate]) => new(centre, 1 / rate),
        (GammaLaw, [var shape, var rate]) => new(Expr.Log(shape / rate), Expr.Sqrt(VarianceOfLogGamma(shape))),
        (ExponentialLaw, [var rate]) => new(-Expr.Log(rate), 1),
        (BetaLaw, [var a, var b]) => new(Expr.Log(a / b), Expr.Sqrt(VarianceOfLogGamma(a) + VarianceOfLogGamma(b))),
        (PoissonLaw, [var mean]) => OfCount(mean, mean),
        (BinomialLaw, [var p, var size]) => OfCount(size * p, size * p * (1 - p)),
        (NegativeBinomialLaw, [var p, var size]) => OfCount(size * (1 - p) / p, size * (1 - p) / Expr.Square(p)),
        (NegativeBinomialOfShareLaw, [var a, var b, var size]) => OfCount(size / a * b, size / a * b * (1 + (b / a))),
        (CategoricalLaw, _) when arguments.Length > 8 => new(arguments.Length / 2.0, arguments.Length / 3.0),
        (LogOfGammaLaw, [var shape, var rate]) =>
            new(MeanOfLogGamma(shape) - Expr.Log(rate), Expr.Sqrt(VarianceOfLogGamma(shape))),
        (LogitOfBetaLaw, [var a, var b]) =>
            new(MeanOfLogGamma(a) - MeanOfLogGamma(b), Expr.Sqrt(VarianceOfLogGamma(a) + VarianceOfLogGamma(b))),
        _ => null,
    };

    /// <summary>Those of a smooth function of the value.</summary>
    public LocationScale Through(Func<Expr, Expr> function) =>
        new(function(Location), Expr.Abs(function(Location + (0.5 * Scale)) - function(Location - (0.5 * Scale))));

    private static LocationScale OfCount(Expr mean, Expr variance) => new(mean, Expr.Sqrt(variance + VarianceOfRounding));

    /// <summary>Close to the digamma function.</summary>
    private static Expr MeanOfLogGamma(Expr shape) => Expr.Log(shape + 0.5) - (1 / shape);

    /// <summary>Close to the trigamma function.</summary>
    private static Expr VarianceOfLogGamma(Expr shape) => (1 + (1 / shape)) / shape;
}
