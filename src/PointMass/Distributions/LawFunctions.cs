using PointMass.Symbolic;

namespace PointMass.Distributions;

/// <summary>
/// The functions that JAGS derives from a law of scalars: for dnorm, <c>dnorm</c>, <c>pnorm</c>, <c>qnorm</c> and
/// <c>logdensity.norm</c>.
/// </summary>
internal static class LawFunctions
{
    private const string LogDensityPrefix = "logdensity.";

    /// <summary>Makes a new entry at each call; null if the name is not one of these.</summary>
    public static FunctionEntry? Make(string name)
    {
        bool isLog = name.StartsWith(LogDensityPrefix, StringComparison.Ordinal);
        if (name.Length == 0 || Laws.Find("d" + name[(isLog ? LogDensityPrefix.Length : 1)..]) is not { } entry
            || entry.Law.IsImproper || entry.Parameters.Any(parameter => parameter.IsVector))
        {
            return null;
        }

        var law = entry.Law;
        Func<Expr[], Expr>? apply = isLog ? a => LogDensity(law, a) : name[0] switch
        {
            'd' => a => Expr.Exp(LogDensity(law, a)),
            'p' when law is NormalLaw => a => Expr.Exp(law.LogMass(null, a[0], a[1..])!),
            'p' => Calling(new ScalarFunction(name, a => law.Cdf(a[0], a[1..]))),
            'q' => Calling(new ScalarFunction(name, a => law.Quantile(a[0], a[1..]))),
            _ => null,
        };
        return apply is null ? null : new FunctionEntry(entry.Parameters.Count + 1, apply);
    }

    private static Func<Expr[], Expr> Calling(ScalarFunction function) => arguments => Expr.Call(function, arguments);

    /// <summary>Takes the value and then the law's arguments.</summary>
    public static Expr LogDensity(Law law, Expr[] arguments)
    {
        var x = arguments[0];
        var (restated, rest) = law.Restate(arguments[1..], part => part);
        var density = restated.LogDensity(x, rest);
        return Expr.Possible(law.IsDiscrete ? density + Expr.Require(Expr.Floor(x) - x) : density);
    }
}
