using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Distributions;

/// <summary>A binomial count whose probability is beta: by the two shapes, then the size.</summary>
internal sealed class BetaBinomialLaw : StandardLaw
{
    public static BetaBinomialLaw Instance { get; } = new();

    public override string Name => "dbetabin";

    public override bool IsDiscrete => true;

    public override ReadOnlySpan<int> CountArguments => [2];

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var (a, b, size) = (arguments[0], arguments[1], arguments[2]);
        var failures = size - x;
        return LogFactorial(size) - LogFactorial(x) - LogFactorial(failures) + LargeShapes.LogRising(a, x)
            + LargeShapes.LogRising(b, failures) - LargeShapes.LogRising(a + b, size) + Require(x) + Require(failures);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (0, arguments[2]);

    protected override bool Accepts(ReadOnlySpan<double> arguments) =>
        arguments[0] > 0 && arguments[1] > 0 && IsCount(arguments[2]);

    protected override double DrawValid(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var (a, b, size) = (arguments[0], arguments[1], arguments[2]);
        return random.Binomial(size, random.Beta(a, b));
    }

    protected override LogTails TailsValid(double x, ReadOnlySpan<double> arguments)
    {
        var (a, b, size) = (arguments[0], arguments[1], arguments[2]);
        double logMass = 0, below = double.NegativeInfinity, above = below;
        for (double k = 0; k <= size; k++)
        {
            ref double tail = ref k <= x ? ref below : ref above;
            tail = Arithmetic.LogAddExp(tail, logMass);
            logMass += Math.Log((size - k) / (k + 1)) + Math.Log(k + a) - Math.Log(size - k - 1 + b);
        }

        double total = Arithmetic.LogAddExp(below, above);
        return new LogTails(below - total, above - total);
    }

    protected override double CentreValid(ReadOnlySpan<double> arguments)
    {
        var (a, b, size) = (arguments[0], arguments[1], arguments[2]);
        return Math.Round(size * a / (a + b));
    }
}
