using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>
/// Ordinal regression: takes a location and then rising cut points. The value is 1 plus the number of cut points below the
/// location plus a standard logistic or normal error.
/// </summary>
internal sealed class OrderedLaw : StandardLaw
{
    private readonly Law error;

    private OrderedLaw(string name, Law error) => (Name, this.error) = (name, error);

    public static OrderedLaw Logit { get; } = new("dordered.logit", LogisticLaw.Instance);

    public static OrderedLaw Probit { get; } = new("dordered.probit", NormalLaw.Instance);

    public override string Name { get; }

    public override bool IsDiscrete => true;

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        Expr[] cuts = [.. arguments[1..]], latent = [arguments[0], 1];
        Expr[] masses =
        [
            .. Enumerable.Range(0, cuts.Length + 1)
                .Select(k => error.LogMass(cuts.ElementAtOrDefault(k - 1), cuts.ElementAtOrDefault(k), latent)!),
        ];
        return Choice.Among(masses, x, first: 1) + Require(x - 1) + Require(masses.Length - x)
            + Sum([.. cuts.Zip(cuts[1..], (lower, upper) => Require(upper - lower))]);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (1, arguments.Length);

    protected override bool Accepts(ReadOnlySpan<double> arguments) => !double.IsNaN(IntervalLaw.Instance.Centre(arguments));

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        double latent = error.Draw(random, [arguments[0], 1]), category = 1;
        foreach (double cut in arguments[1..])
        {
            category += cut < latent ? 1 : 0;
        }

        return category;
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        x < 1 ? LogTails.AllAbove : x >= arguments.Length ? LogTails.AllBelow : error.Tails(arguments[(int)x], [arguments[0], 1]);

    protected override double CentreValid(ReadOnlySpan<double> arguments) => 1 + IntervalLaw.Instance.Centre(arguments);
}
