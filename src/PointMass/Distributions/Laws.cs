using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The scalar laws by name, with JAGS's aliases and NIMBLE's parameter names.</summary>
internal static class Laws
{
    // Entries are made on demand, because a model uses few of them and start-up time counts.
    private static readonly (string Names, Func<LawEntry> Make)[] Table =
    [
        ("dnorm", () => Entry(NormalLaw.Instance, "mean tau", Second("mean sd", Precision), Second("mean var", Inverse))),
        ("dlnorm", () => Entry(
            LogNormalLaw.Instance, "meanlog taulog", Second("meanlog sdlog", Precision), Second("meanlog varlog", Inverse))),
        ("dt", () => Entry(StudentLaw.Instance, "mu tau df", Second("mu sigma df", Precision), Second("mu sigma2 df", Inverse))),
        ("dgamma", () => Entry(
            GammaLaw.Instance,
            "shape rate",
            Second("shape scale", Inverse),
            new(["mean", "sd"], a => [Square(a[0] / a[1]), a[0] / Square(a[1])]))),
        ("dinvgamma", () => Entry(InverseGammaLaw.Instance, "shape scale", Second("shape rate", Inverse))),
        ("dgen.gamma dggamma", () => Entry(GeneralisedGammaLaw.Instance, "shape rate power")),
        ("dchisqr dchisq", () => Entry(ChiSquaredLaw.Instance, "df")),
        ("dnchisqr dnchisq", () => Entry(NoncentralChiSquaredLaw.Instance, "df ncp")),
        ("dnt", () => Entry(NoncentralStudentLaw.Instance, "mu tau df")),
        ("dscaled.gamma", () => Entry(ScaledGammaLaw.Instance, "s df")),
        ("df", () => Entry(FisherLaw.Instance, "df1 df2")),
        ("dexp", () => Entry(ExponentialLaw.Instance, "rate", new Parameterisation(["scale"], a => [1 / a[0]]))),
        ("ddexp dlaplace", () => Entry(
            LaplaceLaw.Instance, "location rate", Second("location scale", Inverse), Second("location var", v => Sqrt(2 / v)))),
        ("dlogis", () => Entry(LogisticLaw.Instance, "location rate", Second("location scale", Inverse))),
        ("dweib dweibull", () => Entry(
            WeibullLaw.Instance,
            "shape lambda",
            new(["shape", "scale"], a => [a[0], Power(a[1], -a[0])]),
            new(["shape", "rate"], a => [a[0], Power(a[1], a[0])]))),
        ("dunif", () => Entry(UniformLaw.Instance, "min max", new Parameterisation(["mean", "sd"], UniformEnds))),
        ("dflat", () => new LawEntry(FlatLaw.Whole, [])),
        ("dhalfflat", () => new LawEntry(FlatLaw.Half, [])),
        ("dbeta", () => Entry(BetaLaw.Instance, "shape1 shape2", new Parameterisation(["mean", "sd"], BetaShapes))),
        ("dpar", () => Entry(ParetoLaw.Instance, "alpha c")),
        ("dbern", () => Entry(BernoulliLaw.Instance, "prob")),
        ("dbin dbinom", () => Entry(BinomialLaw.Instance, "prob size")),
        ("dbetabin", () => Entry(BetaBinomialLaw.Instance, "a b size")),
        ("dpois", () => Entry(PoissonLaw.Instance, "lambda")),
        ("dnegbin dnbinom", () => Entry(NegativeBinomialLaw.Instance, "prob size")),
        ("dcat", () => Entry(CategoricalLaw.Instance, "prob[]")),
        ("dhyper", () => Entry(HypergeometricLaw.Instance, "n1 n2 m1 psi")),
        ("dordered.logit", () => Entry(OrderedLaw.Logit, "mu cut[]")),
        ("dordered.probit", () => Entry(OrderedLaw.Probit, "mu cut[]")),
        ("dmstate", () => new LawEntry(MultistateLaw.Instance, [new("x"), new("t"), new("Q", IsVector: true, IsSquare: true)])),
        ("dnormmix", () => Entry(NormalMixtureLaw.Instance, "mu[] tau[] prob[]")),
        ("dinterval", () => Entry(IntervalLaw.Instance, "t c[]")),
        ("dconstraint", () => Entry(ConstraintLaw.Instance, "cond")),
    ];

    private static readonly Dictionary<string, Lazy<LawEntry>> ByName = Index();

    /// <summary>Every name that <see cref="Find"/> knows, aliases included.</summary>
    public static IReadOnlyCollection<string> Names => ByName.Keys;

    public static LawEntry? Find(string name) => ByName.GetValueOrDefault(name)?.Value;

    private static Dictionary<string, Lazy<LawEntry>> Index()
    {
        var index = new Dictionary<string, Lazy<LawEntry>>();
        foreach (var (names, make) in Table)
        {
            var entry = new Lazy<LawEntry>(make);
            foreach (string name in names.Split(' '))
            {
                index.Add(name, entry);
            }
        }

        return index;
    }

    private static LawEntry Entry(Law law, string parameters, params Parameterisation[] alternatives) =>
        new(law, Array.ConvertAll(parameters.Split(' '), name => new LawParameter(name.TrimEnd('[', ']'), name[^1] == ']')),
            alternatives);

    /// <summary>A parameterisation that differs from JAGS's in its second parameter only.</summary>
    private static Parameterisation Second(string names, Func<Expr, Expr> convert) =>
        new(names.Split(' '), a => [a[0], convert(a[1]), .. a[2..]]);

    private static Expr Inverse(Expr x) => 1 / x;

    // The sign is kept, so that a negative sd is invalid, as it is in NIMBLE.
    private static Expr Precision(Expr sd) => 1 / (sd * Abs(sd));

    private static Expr[] UniformEnds(Expr[] meanAndSd) =>
        [meanAndSd[0] - Math.Sqrt(3) * meanAndSd[1], meanAndSd[0] + Math.Sqrt(3) * meanAndSd[1]];

    private static Expr[] BetaShapes(Expr[] meanAndSd)
    {
        var mean = meanAndSd[0];
        var total = mean * (1 - mean) / Square(meanAndSd[1]) - 1;
        return [mean * total, (1 - mean) * total];
    }
}
