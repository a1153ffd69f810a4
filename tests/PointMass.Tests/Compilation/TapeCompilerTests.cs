using PointMass.Symbolic;

namespace PointMass.Tests.Compilation;

/// <summary>When a tape is compiled depends on the threads that share it, so compiling must change no bit.</summary>
public sealed class TapeCompilerTests
{
    private static readonly double[] Numbers =
        [0, -0.0, 1, -1, 0.3, 2.5, 7, -40, 1e-310, 1e300, double.NegativeInfinity, double.NaN];

    [Fact]
    public void Every_operation_gives_the_bits_that_it_gives_when_interpreted()
    {
        Expr[] inputs = [Expr.Variable(0), Expr.Variable(1), Expr.Variable(2)];
        var function = new ScalarFunction("difference", arguments => arguments[0] - (2 * arguments[1]));
        Expr[] outputs =
        [
            .. Enum.GetValues<Op>().Where(op => op is not (Op.Constant or Op.Variable or Op.Call or Op.Result or Op.Fused))
                .Select(op => Expr.Apply(op, inputs[..ArityOf(op)])),
            Expr.Call(function, inputs[0] * inputs[1], 3), inputs[2], 4.5,
        ];

        Assert.All(
            from a in Numbers from b in Numbers select new[] { a, b, 0.25 },
            AssertSameBits(outputs));
    }

    [Fact]
    public void A_deep_expression_with_shared_parts_does_too()
    {
        var (before, last) = (Expr.Variable(0), Expr.Variable(1));
        for (int step = 0; step < 300; step++)
        {
            (before, last) = step % 7 == 0 ? (last, (last * 0.3) + Expr.Sqrt(before)) : (before, (last * 0.9) + 0.1);
        }

        AssertSameBits([last, before])([0.7, 1.9]);
    }

    [Fact]
    public void A_tape_gives_the_same_results_however_often_it_has_run()
    {
        var tape = new Tape(Expr.Log(Expr.Variable(1)) * Expr.Variable(0));
        var registers = new double[tape.Length];

        Assert.All(Enumerable.Range(1, 100_000), i => Assert.Equal(Math.Log(i) * 0.1, tape.Run([0.1, i], registers)));
        Assert.Throws<ArgumentOutOfRangeException>(() => tape.Run([0.1], registers));
    }

    private static int ArityOf(Op op) => op switch
    {
        Op.Select or Op.Refined => 3,
        Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Min or Op.Max or Op.Power or Op.LogAddExp or Op.LogNormalMass
            or Op.Less or Op.LessOrEqual or Op.Equal => 2,
        _ => 1,
    };

    private static Action<double[]> AssertSameBits(Expr[] outputs)
    {
        var tape = new Tape(outputs);
        var compiled = TapeCompiler.Compile(tape);
        return variables =>
        {
            double[] interpreted = new double[tape.Length], registers = new double[tape.Length];
            tape.Run(variables, interpreted);
            compiled(in variables[0], ref registers[0]);
            long[] BitsOf(double[] all) =>
                Array.ConvertAll(tape.Outputs, i => BitConverter.DoubleToInt64Bits(double.IsNaN(all[i]) ? double.NaN : all[i]));
            Assert.Equal(BitsOf(interpreted), BitsOf(registers));
        };
    }
}
