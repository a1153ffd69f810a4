using System.Collections.Concurrent;
using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>
/// A density, distribution or quantile function as R has it, which is what it means in NIMBLE code: with R's parameters, their
/// names and defaults, and the flags for logs and tails.
/// </summary>
internal sealed class RFunction
{
    private const double Required = double.NaN;

    // By the name after its first letter: the law, and R's parameters with their defaults and alternatives.
    private static readonly Dictionary<string, (string Law, Parameter[] Parameters)> ByStem = new()
    {
        ["norm"] = ("dnorm", [new("mean", 0), new("sd", 1)]),
        ["lnorm"] = ("dlnorm", [new("meanlog", 0), new("sdlog", 1)]),
        ["t"] = ("dt", [new("df"), new("mu", 0), new("sigma", 1)]),
        ["t_nonstandard"] = ("dt", [new("df"), new("mu", 0), new("sigma", 1)]),
        ["logis"] = ("dlogis", [new("location", 0), new("scale", 1, "rate")]),
        ["dexp"] = ("ddexp", [new("location", 0), new("scale", 1, "rate")]),
        ["unif"] = ("dunif", [new("min", 0), new("max", 1)]),
        ["beta"] = ("dbeta", [new("shape1"), new("shape2")]),
        ["gamma"] = ("dgamma", [new("shape"), new("rate", 1, "scale")]),
        ["invgamma"] = ("dinvgamma", [new("shape"), new("scale", 1, "rate")]),
        ["exp"] = ("dexp", [new("rate", 1, "scale")]),
        ["chisq"] = ("dchisq", [new("df")]),
        ["weibull"] = ("dweib", [new("shape"), new("scale", 1)]),
        ["binom"] = ("dbin", [new("size"), new("prob")]),
        ["nbinom"] = ("dnegbin", [new("size"), new("prob")]),
        ["pois"] = ("dpois", [new("lambda")]),
    };

    private static readonly ConcurrentDictionary<Law, (ScalarFunction Tail, ScalarFunction Quantile)> Known = [];

    private readonly string name;
    private readonly LawEntry entry;
    private readonly Parameter[] parameters;
    private readonly int lawCount;

    private RFunction(string name, string law, Parameter[] ofLaw)
    {
        (this.name, entry, lawCount) = (name, Laws.Find(law)!, ofLaw.Length);
        parameters = name[0] == 'd'
            ? [new("x"), .. ofLaw, new("log", 0)]
            : [new(name[0] == 'p' ? "q" : "p"), .. ofLaw, new("lower.tail", 1), new("log.p", 0)];
    }

    public string Signature => $"{name}({string.Join(", ", parameters.Select(parameter => parameter.Text))})";

    public static RFunction? Find(string name) => name is ['d' or 'p' or 'q', .. var stem] && ByStem.TryGetValue(stem, out var of)
        ? new RFunction(name, of.Law, of.Parameters)
        : null;

    /// <summary>The function of arguments with these names, null where they have none; null if they do not fit it.</summary>
    public FunctionEntry? Bind(string?[] names)
    {
        var sources = new int?[parameters.Length];
        foreach (var (source, given) in names.Index().OrderBy(argument => argument.Item is null))
        {
            int place = given is null
                ? Array.IndexOf(sources, null)
                : Array.FindIndex(parameters, parameter => given == parameter.Name || given == parameter.Alternative);
            if (place < 0 || sources[place] is not null)
            {
                return null;
            }

            sources[place] = source;
        }

        string[] used = [.. parameters.Select((parameter, i) => (sources[i] is { } at ? names[at] : null) ?? parameter.Name)];
        return parameters.Where((parameter, i) => sources[i] is null && double.IsNaN(parameter.Default)).Any()
            ? null
            : new FunctionEntry(names.Length, given =>
                Apply([.. parameters.Select((parameter, i) => sources[i] is { } at ? given[at] : parameter.Default)], used));
    }

    private static (ScalarFunction, ScalarFunction) FunctionsOf(Law law) => (
        new($"log tail of {law.Name}", a => a[0] != 0 ? law.Tails(a[1], a[2..]).Below : law.Tails(a[1], a[2..]).Above),
        new($"quantile of {law.Name}", a => law.Quantile(TailsOf(a[0], isLower: a[1] != 0, isLog: a[2] != 0), a[3..])));

    private static LogTails TailsOf(double p, bool isLower, bool isLog)
    {
        var tails = isLog ? LogTails.FromBelow(p) : LogTails.FromWeights(p, 1 - p);
        return isLower ? tails : tails.Mirrored;
    }

    private Expr Apply(Expr[] values, string[] names)
    {
        LawArgument[] given = [.. Enumerable.Range(1, lawCount).Select(i => new LawArgument(names[i], [values[i]]))];
        var arguments = entry.TryArrange(given, out var arranged, out string? problem)
            ? arranged
            : throw new InvalidOperationException(problem);
        Expr x = values[0], isLower = values[^2], isLog = values[^1];
        var (tail, quantile) = Known.GetOrAdd(entry.Law, FunctionsOf);
        if (name[0] == 'q')
        {
            return Call(quantile, [x, isLower, isLog, .. arguments]);
        }

        var log = name[0] == 'd' ? LawFunctions.LogDensity(entry.Law, [x, .. arguments])
            : entry.Law is NormalLaw law ? Select(isLower, law.LogMass(null, x, arguments)!, law.LogMass(x, null, arguments)!)
            : Call(tail, [isLower, x, .. arguments]);
        return Select(isLog, log, Exp(log));
    }

    private sealed record Parameter(string Name, double Default = Required, string? Alternative = null)
    {
        public string Text => double.IsNaN(Default) ? Name : $"{Name} = {(int)Default}";
    }
}
