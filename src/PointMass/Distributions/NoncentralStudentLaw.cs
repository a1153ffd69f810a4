using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>
/// The noncentral t law: a normal value, by mean and precision, over an independent S, where df S^2 is chi-squared with df
/// degrees of freedom. The density and the tails are integrals over log S.
/// </summary>
internal sealed class NoncentralStudentLaw : StandardLaw
{
    private const double Negligible = 40;
    private const int MostPoints = 100_000;

    // With more, S is 1 but for rounding, and the law is normal.
    private const double MostFreedom = 1e16;

    private static readonly ScalarFunction Density = new("log density of dnt", a => Instance!.Accepts(a[1..])
        ? LogIntegral(a[0], a[1..], (z, logS) => logS - 0.5 * z * z - HalfLogTwoPi) + 0.5 * Math.Log(a[2])
        : double.NaN);

    public static NoncentralStudentLaw Instance { get; } = new();

    public override string Name => "dnt";

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) => Call(Density, [x, .. arguments]);

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => WholeLine;

    protected override bool Accepts(ReadOnlySpan<double> arguments) => arguments[1] > 0 && arguments[2] > 0;

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (mean, precision, freedom) = (arguments[0], arguments[1], arguments[2]);
        return (mean + random.Normal() / Math.Sqrt(precision)) * Math.Sqrt(0.5 * freedom / random.Gamma(0.5 * freedom));
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments) => x < arguments[0]
        ? LogTails.FromBelow(Math.Min(0, LogIntegral(x, arguments, (z, _) => TailAreas.Normal(z).Below)))
        : LogTails.FromAbove(Math.Min(0, LogIntegral(x, arguments, (z, _) => TailAreas.Normal(z).Above)));

    protected override double CentreValid(ReadOnlySpan<double> arguments) => arguments[0];

    /// <summary>
    /// The log expectation over S of exp(f(z, log S)), where z is x S standardised. The integrand is smooth and has one mode, so
    /// the trapezoid rule, taken outwards from near that mode, converges geometrically.
    /// </summary>
    private static double LogIntegral(double x, ReadOnlySpan<double> arguments, Func<double, double, double> f)
    {
        double t = x * Math.Sqrt(arguments[1]), shift = arguments[0] * Math.Sqrt(arguments[1]);
        double freedom = Math.Min(arguments[2], MostFreedom);
        double spread = double.Hypot(t, Math.Sqrt(freedom)), pull = t / spread * shift;
        double start = Math.Log(0.5 * (pull + Math.Sqrt(pull * pull + 4 * (freedom + 1))) / spread);
        double step = 0.3 / Math.Sqrt(2 * freedom + 4 + shift * shift), sum = double.NegativeInfinity;
        for (int way = -1; way <= 1; way += 2)
        {
            double term = double.PositiveInfinity;
            for (int i = way < 0 ? 0 : 1; i < MostPoints && term > sum - Negligible; i++)
            {
                double logS = start + way * i * step, s = Math.Exp(logS);
                term = freedom * (logS - s * Math.Sinh(logS)) + f(t * s - shift, logS);
                sum = Arithmetic.LogAddExp(sum, term);
            }
        }

        return sum + Math.Log(2 * step) + SaddlePointTerms.Gamma(0.5 * freedom, 0.5 * freedom);
    }
}
