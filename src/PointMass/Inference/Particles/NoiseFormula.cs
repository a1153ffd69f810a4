using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>A draw from a law as an expression in a standard normal and a uniform, so that a routine can make it.</summary>
/// <param name="Draw">The draw.</param>
/// <param name="Validity">0 where the arguments are valid, and not finite elsewhere.</param>
internal sealed record NoiseFormula(Expr Draw, Expr Validity)
{
    /// <summary>Null if the law has no such form.</summary>
    public static NoiseFormula? Of(Law? law, Expr[] arguments, Expr normal, Expr uniform) => law switch
    {
        NormalLaw => Normal(arguments[0], arguments[1], normal),
        LogNormalLaw when Normal(arguments[0], arguments[1], normal) is var log => log with { Draw = Expr.Exp(log.Draw) },
        NormalMixtureLaw => Mixture(arguments, normal, uniform),
        BernoulliLaw => new(Expr.Less(uniform, arguments[0]), Expr.Require(arguments[0]) + Expr.Require(1 - arguments[0])),
        _ => null,
    };

    private static NoiseFormula Normal(Expr mean, Expr precision, Expr normal)
    {
        var sd = 1 / Expr.Sqrt(precision);
        return new NoiseFormula(mean + (sd * normal), (0 * (precision + sd)) + (0 * mean));
    }

    private static NoiseFormula Mixture(Expr[] arguments, Expr normal, Expr uniform)
    {
        int count = arguments.Length / 3;
        var weights = arguments[(2 * count)..];
        Expr total = Expr.Sum(weights), point = uniform * total, before = 0, draw = 0, validity = 0 * (total + (1 / total));
        for (int k = 0; k < count; before += weights[k++])
        {
            var component = Normal(arguments[k], arguments[count + k], normal);
            draw = k == 0 ? component.Draw : Expr.Select(Expr.Less(before, point), component.Draw, draw);
            validity += component.Validity + Expr.Require(weights[k]);
        }

        return new NoiseFormula(draw, validity);
    }
}
