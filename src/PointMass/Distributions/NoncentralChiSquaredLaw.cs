using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>The noncentral chi-squared law, by degrees of freedom and noncentrality: a Poisson mixture of central ones.</summary>
internal sealed class NoncentralChiSquaredLaw : StandardLaw
{
    // A term this far below the sum, in logs, no longer changes it.
    private const double Negligible = 40;


    private static readonly ScalarFunction Density = new("log density of dnchisqr", a => a[0] > 0 && Instance!.Accepts(a[1..])
        ? LogMixture(a[0], a[1..], (shape, x) => SaddlePointTerms.Gamma(shape, x)) - Math.Log(a[0])
        : double.NaN);

    public static NoncentralChiSquaredLaw Instance { get; } = new();

    public override string Name => "dnchisqr";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) => Call(Density, [x, .. arguments]) + Require(x);

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => HalfLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[0] > 0 && arguments[1] >= 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments) =>
        2 * random.Gamma(0.5 * arguments[0] + random.Poisson(0.5 * arguments[1]));

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) =>
        x <= 0 ? LogTails.AllAbove
        : x < CentreValid(arguments) ? LogTails.FromBelow(LogMixture(x, arguments, (a, y) => TailAreas.Gamma(a, y).Below))
        : LogTails.FromAbove(LogMixture(x, arguments, (a, y) => TailAreas.Gamma(a, y).Above));

    protected override double CentreValid(ReadOnlySpan<double> arguments) => arguments[0] + arguments[1];

    /// <summary>Mixes a log quantity of the gamma law, given its shape and x / 2, outwards from the largest term.</summary>
    private static double LogMixture(double x, ReadOnlySpan<double> arguments, Func<double, double, double> ofGamma)
    {
        double shape = 0.5 * arguments[0], mean = 0.5 * arguments[1];
        if (mean == 0)
        {
            return ofGamma(shape, 0.5 * x);
        }

        double peak = Math.Floor(0.5 * (Math.Sqrt(shape * shape + 2 * mean * x) - shape)), sum = double.NegativeInfinity;
        if (!(peak < LogFactorials.CountLimit))
        {
            return sum;
        }

        // The terms are smooth, with a width of about the root of the peak, so an even sample of them has the same sum.
        double stride = Math.Max(1, Math.Floor(Math.Sqrt(peak) / 8));
        for (int way = -1; way <= 1; way += 2)
        {
            double term = double.PositiveInfinity, start = way < 0 ? peak : peak + stride;
            for (double k = start; k >= 0 && term > sum - Negligible; k += way * stride)
            {
                term = SaddlePointTerms.Gamma(k + 1, mean) + Math.Log(stride) - Math.Log(mean) + ofGamma(shape + k, 0.5 * x);
                sum = Arithmetic.LogAddExp(sum, term);
            }
        }

        return sum;
    }
}
