using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Moves;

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
        _ => null,
    };

    private static LocationScale OfCount(Expr mean, Expr variance) => new(mean, Expr.Sqrt(variance + VarianceOfRounding));

    /// <summary>Close to the trigamma function.</summary>
    private static Expr VarianceOfLogGamma(Expr shape) => (1 + (1 / shape)) / shape;
}
