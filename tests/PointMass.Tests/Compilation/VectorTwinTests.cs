using PointMass.Compilation;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Tests.Compilation;

/// <summary>Holds every vector operation against its scalar twin, at every width.</summary>
public sealed class VectorTwinTests
{
    private static readonly double[] Awkward =
    [
        0, 1, -1, 2, -2, 0.5, -0.5, 3, 7, 7.5, 8, 9, 31, 32766, 32767, 32768, 159000, 1e-5, 1e-300, 1e-310, 1e15, 1e290, -1e300,
        700, -700, 720, -800, double.PositiveInfinity, double.NegativeInfinity, double.NaN,
    ];

    public static TheoryData<int> Widths => [128, 256, 512];

    [Theory]
    [MemberData(nameof(Widths))]
    public void A_routine_that_calls_its_long_operations_matches_its_twin(int bits)
    {
        Expr x = Expr.Variable(0), y = Expr.Variable(1);
        var sum = Expr.Sum([.. Enumerable.Range(1, 12).Select(k =>
            Expr.LogAddExp(Expr.Log(x + k), Expr.Exp(y / k)) + Expr.Power(x, y / k) + Expr.LogGamma(x * k))]);
        double[] a = [.. Enumerable.Range(1, 21).Select(i => i / 3.0)], b = Array.ConvertAll(a, Math.Cos);
        Assert.All(RunDoubles(sum, bits, a, b).Index(), result =>
            Assert.Equal(sum.Evaluate([a[result.Index], b[result.Index]]), result.Item, 1e-10));
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Every_operation_matches_its_twin_in_double_precision(int bits)
    {
        var random = new RandomStream(1);
        double[] ordinary =
            [.. Enumerable.Range(0, 40).Select(i => i % 2 == 0 ? 6 * random.Normal() : Math.Exp(4 * random.Normal()))];
        double[] numbers = [.. Awkward, .. ordinary];
        double[] a = [.. numbers.SelectMany(x => numbers.Select(_ => x))], b = [.. numbers.SelectMany(_ => numbers)];
        foreach (var op in Enum.GetValues<Op>().Except([Op.Constant, Op.Variable, Op.Result, Op.Call, Op.Fused]))
        {
            Expr[] arguments = op switch
            {
                Op.Select or Op.Refined => [Expr.Variable(0), Expr.Variable(1), 5],
                Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Min or Op.Max or Op.Power or Op.LogAddExp
                    or Op.Less or Op.LessOrEqual or Op.Equal or Op.LogNormalMass => [Expr.Variable(0), Expr.Variable(1)],
                _ => [Expr.Variable(0)],
            };
            double[] results = RunDoubles(Expr.Apply(op, arguments), bits, a, b);
            for (int i = 0; i < results.Length; i++)
            {
                // Powers of infinity and denormal gamma functions mean nothing to a model.
                bool isMoot = (op == Op.Power && !double.IsFinite(a[i] + b[i]))
                    || (op == Op.LogGamma && double.IsSubnormal(a[i]));
                double twin = Arithmetic.Apply(op, a[i], b[i], 5);
                double slack = op switch
                {
                    Op.LogGamma or Op.LogFactorial or Op.LogAddExp or Op.Digamma => 1e-13,
                    Op.LogPhi or Op.Probit => 1e-15,

                    // A narrow interval is a difference of two nearly equal probabilities.
                    Op.LogNormalMass => 1e-15 * (1 + (1 / Math.Abs(a[i] - b[i]))),
                    _ => 1e-300,
                };
                Assert.True(
                    isMoot || twin.Equals(results[i]) || Math.Abs(twin - results[i]) <= slack + (1e-12 * Math.Abs(twin)),
                    $"{op}({a[i]}, {b[i]}) is {results[i]}, not {twin}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Log_factorials_of_counts_are_looked_up_rightly(int bits)
    {
        double[] counts = [.. Enumerable.Range(-16, 33_000).Select(count => (double)count)];
        double[] results = RunDoubles(Expr.LogFactorial(Expr.Variable(0)), bits, counts, counts);
        Assert.All(results[..16], result => Assert.Equal(double.PositiveInfinity, result));
        double exact = 0;
        for (int count = 0; count + 16 < counts.Length; exact += Math.Log(++count))
        {
            Assert.Equal(exact, results[count + 16], 1e-12 * (1 + exact));
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void A_function_with_no_vector_form_is_called_lane_by_lane(int bits)
    {
        var function = new ScalarFunction("atan2", arguments => Math.Atan2(arguments[0], arguments[1]));
        double[] a = [.. Enumerable.Range(0, 37).Select(i => i - 9.5)], b = [.. a.Reverse()];
        Assert.Equal(a.Zip(b, Math.Atan2), RunDoubles(Expr.Call(function, Expr.Variable(0), Expr.Variable(1)), bits, a, b));
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void The_cheap_functions_are_good_to_four_digits(int bits)
    {
        var random = new RandomStream(2);
        float[] a = [.. Enumerable.Range(0, 999).Select(_ => (float)(15 * random.Normal()))], b = [.. a.Reverse()];
        Expr x = Expr.Variable(0), y = Expr.Variable(1);
        foreach (var expr in new[] { Expr.Exp(x), Expr.Log(Expr.Abs(x)), Expr.LogAddExp(x, y), (x * y) + x })
        {
            float[] results = Run<float>(expr, bits, a, b);
            for (int i = 0; i < a.Length; i++)
            {
                double twin = expr.Evaluate([a[i], b[i]]);
                Assert.Equal(twin, results[i], expr.Op == Op.Exp ? 1e-5 * twin : 2e-4 + (1e-6 * Math.Abs(twin)));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Normal_probabilities_and_quantiles_undo_each_other(int bits)
    {
        double[] z = [.. Enumerable.Range(-3700, 3900).Select(i => i / 100.0)];
        double[] p = RunDoubles(Expr.Exp(Expr.LogPhi(Expr.Variable(0))), bits, z, z);
        double[] back = RunDoubles(Expr.Apply(Op.Probit, Expr.Variable(0)), bits, p, p);
        for (int i = 0; i < z.Length; i++)
        {
            Assert.Equal(MathNet.Numerics.Distributions.Normal.CDF(0, 1, z[i]), p[i], 1e-12 * p[i]);
            Assert.Equal(z[i], back[i], 1e-13);
        }
    }

    internal static double[] RunDoubles(Expr expr, int bits, params double[][] columns) => Run(expr, bits, columns);

    private static T[] Run<T>(Expr expr, int bits, params T[][] columns)
        where T : unmanaged
    {
        var (output, precision) = typeof(T) == typeof(float)
            ? (Output.Singles, Precision.Single)
            : (Output.Doubles, Precision.Double);
        var spec = new RoutineSpec(new Tape(expr), Array.ConvertAll(columns, _ => Input.Lane), output, precision);
        var kernel = new VectorRoutine(spec, (VectorWidth)bits);
        var (inputs, length) = (Array.ConvertAll(columns, column => new AlignedBuffer<T>(column)), columns[0].Length);
        var results = new AlignedBuffer<T>(length);
        kernel.Run(new AlignedBuffer<nint>(
            [1, 0, length, 0, 0, 0, 0, .. inputs.Select(input => input.AddressOf(0)), results.AddressOf(0)]));
        GC.KeepAlive(inputs);
        return results.Span.ToArray();
    }
}
