using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The binomial law, by probability and then size.</summary>
internal sealed class BinomialLaw : StandardLaw
{
    private static readonly ScalarFunction Careful = ScalarFunction.Rare(
        "log density of dbin", a => CarefulLogDensity(a[0], a[1], a[2]));

    public static BinomialLaw Instance { get; } = new();

    public override string Name => "dbin";

    public override bool IsDiscrete => true;

    public override ReadOnlySpan<int> CountArguments => [1];

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (p, size) = (arguments[0], arguments[1]);
        var failures = size - x;
        var plain = LogFactorial(size) - LogFactorial(x) - LogFactorial(failures) + x * FiniteLog(p)
            + failures * Complement.LogOf(p) + Require(x) + Require(failures);
        return LargeShapes.Refined(LargeShapes.IsLargeCount(size), Careful, x, arguments, plain);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (0, arguments[1]);

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] is >= 0 and <= 1 && IsCount(arguments[1]);

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (p, size) = (arguments[0], arguments[1]);
        return random.Binomial(size, p);
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (p, size) = (arguments[0], arguments[1]);
        return x < 0 ? LogTails.AllAbove
            : x >= size ? LogTails.AllBelow
            : TailAreas.BetaOfOdds(x + 1, size - x, p / (1 - p)).Mirrored;
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var (p, size) = (arguments[0], arguments[1]);
        return Math.Round(size * p);
    }

    private static double CarefulLogDensity(double x, double p, double size) =>
        p is not (>= 0 and <= 1) ? double.NaN
        : x == 0 ? size * LogScale.OnePlus(-p)
        : x == size ? size * Math.Log(p)
        : SaddlePointTerms.Beta(x, size - x, p, 1 - p) + Math.Log(size / (x * (size - x)));
}
