using PointMass.Distributions;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>The functions that JAGS derives from each law: <c>dnorm(x, ...)</c>, <c>logdensity.norm</c> and <c>pnorm</c>.</summary>
internal static class LawFunctions
{
    private const string LogDensityPrefix = "logdensity.";

    public static ArrayFunction? Find(string name, Vocabulary vocabulary)
    {
        bool isLog = name.StartsWith(LogDensityPrefix, StringComparison.Ordinal);
        if ((!isLog && name[0] is not ('d' or 'p')) || vocabulary.Law("d" + name[(isLog ? LogDensityPrefix.Length : 1)..]) is not { } entry)
        {
            return null;
        }

        var cdf = new ScalarFunction(name, values => entry.Law.Cdf(values[0], values[1..]));
        return new ArrayFunction(entry.Parameters.Count + 1, call =>
        {
            var x = call.Scalar(0);
            var given = Array.ConvertAll(call.Arguments[1..], argument => new LawArgument(null, argument.Elements));
            if (!entry.TryArrange(given, out var arguments, out string? problem))
            {
                throw call.Place.Error(problem);
            }

            if (name[0] == 'p')
            {
                return Expr.Call(cdf, [x, .. arguments]);
            }

            var logDensity = Expr.Possible(entry.Law.LogDensity(x, arguments));
            return isLog ? logDensity : Expr.Exp(logDensity);
        });
    }
}
