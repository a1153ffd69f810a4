using System.Collections.Concurrent;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>
/// A function of <paramref name="Arity"/> scalars. The caller checks the count, and applies it to arrays by element.
/// </summary>
internal sealed record FunctionEntry(int Arity, Func<Expr[], Expr> Apply);

/// <summary>JAGS's and NIMBLE's scalar functions, built from vector operations wherever that keeps their accuracy.</summary>
internal static class Functions
{
    // JAGS's equals() forgives this much rounding; its == forgives none.
    private const double EqualsTolerance = 16.0 / (1L << 52);

    private static readonly Dictionary<string, FunctionEntry> ByName = Index();
    private static readonly ConcurrentDictionary<string, FunctionEntry> OfLaws = [];

    /// <summary>Leaves out the <see cref="LawFunctions"/>, which <see cref="Find"/> also knows.</summary>
    public static IReadOnlyCollection<string> Names => ByName.Keys;

    /// <summary>The functions that may stand left of <c>&lt;-</c>.</summary>
    public static IReadOnlyCollection<string> LinkNames { get; } = ["log", "logit", "probit", "cloglog"];

    public static FunctionEntry? Find(string name) =>
        ByName.TryGetValue(name, out var entry) || OfLaws.TryGetValue(name, out entry) ? entry
        : LawFunctions.Make(name) is { } made ? OfLaws.GetOrAdd(name, made)
        : null;

    /// <summary>What turns the right side of <c>link(y) &lt;- ...</c> into y; null if the name is not a link.</summary>
    public static FunctionEntry? InverseLink(string link) =>
        LinkNames.Contains(link) ? Find(link == "log" ? "exp" : "i" + link) : null;

    private static Dictionary<string, FunctionEntry> Index()
    {
        var index = new Dictionary<string, FunctionEntry>();
        Add("abs", 1, a => Abs(a[0]));
        Add("exp", 1, a => Exp(a[0]));
        Add("log", 1, a => Log(a[0]));
        Add("log1p", 1, a => Log(1 + a[0]));
        Add("sqrt", 1, a => Sqrt(a[0]));
        Add("cube", 1, a => Power(a[0], 3));
        Add("pow", 2, a => Power(a[0], a[1]));
        Add("logit", 1, a => Log(a[0] / (1 - a[0])));
        Add("ilogit expit", 1, a => 1 / (1 + Exp(-a[0])));
        Add("cloglog", 1, a => Log(-Log(1 - a[0])));
        Add("icloglog", 1, a => 1 - Exp(-Exp(a[0])));
        Add("loggam lgamma", 1, a => LogGamma(a[0]));
        Add("logfact lfactorial", 1, a => LogFactorial(a[0]));
        Add("floor", 1, a => Floor(a[0]));
        Add("ceiling", 1, a => 0 - Floor(-a[0]));
        Add("round", 1, a => Floor(a[0] + 0.5));
        Add("trunc", 1, a => Select(Less(a[0], 0), 0 - Floor(-a[0]), Floor(a[0])));
        Add("dround", 2, a => RoundedLaw.Round(a[0], a[1]));
        Add("step", 1, a => LessOrEqual(0, a[0]));
        Add("equals", 2, a => LessOrEqual(Abs(a[0] - a[1]), EqualsTolerance));
        Add("ifelse", 3, a => Select(a[0], a[1], a[2]));
        Add("pmin", 2, a => Min(a[0], a[1]));
        Add("pmax", 2, a => Max(a[0], a[1]));
        Add("cosh", 1, a => 0.5 * (Exp(a[0]) + Exp(-a[0])));
        Add("phi iprobit", 1, a => Exp(LogPhi(a[0])));
        Add("probit", 1, a => Apply(Op.Probit, a[0]));
        AddCall("sin", x => Math.Sin(x[0]), x => Of("cos", x));
        AddCall("cos", x => Math.Cos(x[0]), x => -Of("sin", x));
        AddCall("tan", x => Math.Tan(x[0]), x => 1 + Square(Of("tan", x)));
        AddCall("sinh", x => Math.Sinh(x[0]), x => Of("cosh", x));
        AddCall("tanh", x => Math.Tanh(x[0]), x => 1 - Square(Of("tanh", x)));
        AddCall("asin arcsin", x => Math.Asin(x[0]), x => InverseRoot(1 - Square(x)));
        AddCall("acos arccos", x => Math.Acos(x[0]), x => -InverseRoot(1 - Square(x)));
        AddCall("atan arctan", x => Math.Atan(x[0]), x => 1 / (1 + Square(x)));
        AddCall("asinh arcsinh", x => Math.Asinh(x[0]), x => InverseRoot(1 + Square(x)));
        AddCall("acosh arccosh", x => Math.Acosh(x[0]), x => InverseRoot(Square(x) - 1));
        AddCall("atanh arctanh", x => Math.Atanh(x[0]), x => 1 / (1 - Square(x)));
        Array.ForEach(Calendar.Names, name => AddCall(name, x => Calendar.Apply(name, x[0]), _ => 0));
        return index;

        void Add(string names, int arity, Func<Expr[], Expr> apply)
        {
            foreach (string name in names.Split(' '))
            {
                index.Add(name, new FunctionEntry(arity, apply));
            }
        }

        void AddCall(string names, Func<ReadOnlySpan<double>, double> body, Func<Expr, Expr> slope)
        {
            var function = new ScalarFunction(names.Split(' ')[0], body) { Slope = slope };
            Add(names, 1, a => Call(function, a));
        }

        Expr Of(string name, Expr x) => index[name].Apply([x]);

        // Finite at the ends of a domain, as the function is.
        static Expr InverseRoot(Expr x) => 1 / Sqrt(Max(x, 1e-300));
    }
}
