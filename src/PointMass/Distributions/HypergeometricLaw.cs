using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>
/// Fisher's noncentral hypergeometric law: the marked items in a sample without replacement. It takes the numbers of marked and
/// of other items, the size of the sample, and the odds ratio, which is 1 for the ordinary law.
/// </summary>
internal sealed class HypergeometricLaw : StandardLaw
{
    private static readonly ScalarFunction LogTotal = new(
        "log normaliser of dhyper", a => Instance!.Accepts(a) ? LogSum(a, Least(a), Greatest(a)) : double.NaN);

    public static HypergeometricLaw Instance { get; } = new();

    public override string Name => "dhyper";

    public override bool IsDiscrete => true;

    public override ReadOnlySpan<int> CountArguments => [0, 1, 2];

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (marked, others, sample, odds) = (arguments[0], arguments[1], arguments[2], arguments[3]);
        var ways = LogChoose(marked, x) + LogChoose(others, sample - x)
            + Require(x) + Require(marked - x) + Require(sample - x) + Require(others - sample + x);
        return odds is { IsConstant: true, Value: 1 }
            ? ways - LogChoose(marked + others, sample)
            : ways + x * Log(odds) - Call(LogTotal, [.. arguments]);

        static Expr LogChoose(Expr n, Expr k) => LogFactorial(n) - LogFactorial(k) - LogFactorial(n - k);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) =>
        (Max(0, arguments[2] - arguments[1]), Min(arguments[0], arguments[2]));

    protected override bool Accepts(ReadOnlySpan<double> arguments) =>
        IsCount(arguments[0]) && IsCount(arguments[1]) && IsCount(arguments[2]) && arguments[2] <= arguments[0] + arguments[1]
        && arguments[3] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        double k = Least(arguments), greatest = Greatest(arguments), total = LogSum(arguments, k, greatest);
        double rest = random.Uniform();
        while (k < greatest && (rest -= Math.Exp(LogWeight(k, arguments) - total)) > 0)
        {
            k++;
        }

        return k;
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        double least = Least(arguments), greatest = Greatest(arguments);
        double below = LogSum(arguments, least, Math.Min(x, greatest));
        double above = LogSum(arguments, Math.Max(x + 1, least), greatest), total = Arithmetic.LogAddExp(below, above);
        return below < above ? LogTails.FromBelow(below - total) : LogTails.FromAbove(above - total);
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        double mode = Least(arguments);
        while (mode < Greatest(arguments) && LogWeight(mode + 1, arguments) > LogWeight(mode, arguments))
        {
            mode++;
        }

        return mode;
    }

    private static double Least(ReadOnlySpan<double> arguments) => Math.Max(0, arguments[2] - arguments[1]);

    private static double Greatest(ReadOnlySpan<double> arguments) => Math.Min(arguments[0], arguments[2]);

    private static double LogSum(ReadOnlySpan<double> arguments, double from, double to)
    {
        double sum = double.NegativeInfinity;
        for (double k = from; k <= to; k++)
        {
            sum = Arithmetic.LogAddExp(sum, LogWeight(k, arguments));
        }

        return sum;
    }

    private static double LogWeight(double x, ReadOnlySpan<double> arguments)
    {
        return LogChoose(arguments[0], x) + LogChoose(arguments[1], arguments[2] - x) + x * Math.Log(arguments[3]);

        static double LogChoose(double n, double k) =>
            Arithmetic.LogGamma(n + 1) - Arithmetic.LogGamma(k + 1) - Arithmetic.LogGamma(n - k + 1);
    }
}
