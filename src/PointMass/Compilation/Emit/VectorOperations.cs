using System.Reflection.Emit;
using System.Runtime.InteropServices;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>The vector form of each <see cref="Op"/>; <see cref="Arithmetic"/> is its scalar twin.</summary>
internal sealed class VectorOperations
{
    // Beyond this cost, a routine's long operations are called rather than written out.
    private const double MostCostInline = 400;

    private readonly VectorCode code;
    private readonly Tape tape;
    private readonly Word? spill;
    private readonly bool callsSubroutines;

    public VectorOperations(VectorCode code, Tape tape)
    {
        (this.code, this.tape) = (code, tape);
        callsSubroutines = tape.Instructions.Where(step => IsLong(step.Op)).Sum(CostOf) > MostCostInline;
        int arity = tape.Instructions.Max(step => step.Op == Op.Call ? step.Arguments.Length : 0);
        spill = arity > 0 ? code.StackBytes(arity * code.Type.Bytes) : null;
    }

    public static bool NeedsDoubles(Op op) => op is Op.LogGamma or Op.LogFactorial or Op.Power or Op.Call or Op.FiniteLog
        or Op.Digamma or Op.Trigamma or Op.LogPhi or Op.LogNormalMass or Op.Probit;

    public static bool NeedsDoubles(Tape tape) => tape.Instructions.Any(step => NeedsDoubles(step.Op));

    /// <summary>A rough count of processor cycles for one vector, by which warm-up weighs the moves.</summary>
    public static double CostOf(Tape.Instruction step) => step.Op switch
    {
        Op.Constant => 0,
        Op.Divide or Op.Sqrt => 16,
        Op.Exp => 14,
        Op.Log or Op.FiniteLog or Op.Log1p => 20,
        Op.LogAddExp => 10,
        Op.Power => 40,
        Op.LogFactorial => 25,
        Op.LogGamma or Op.Digamma or Op.Trigamma or Op.LogPhi or Op.LogNormalMass => 55,
        Op.Probit => 200,
        Op.Call => step.Function!.Cost,
        _ => 0.7,
    };

    /// <summary>Called by compiled code: applies a function to each lane of the vectors at an address, in place.</summary>
    public static unsafe void MapLanes(nint function, nint vectors, int arity, int lanes)
    {
        var target = (ScalarFunction)GCHandle.FromIntPtr(function).Target!;
        var numbers = new Span<double>((void*)vectors, arity * lanes);
        Span<double> arguments = stackalloc double[arity];
        for (int lane = 0; lane < lanes; lane++)
        {
            for (int i = 0; i < arity; i++)
            {
                arguments[i] = numbers[(i * lanes) + lane];
            }

            numbers[lane] = target.Invoke(arguments);
        }
    }

    public Lanes Apply(Tape.Instruction step, Lanes[] registers) => callsSubroutines && IsLong(step.Op)
        ? code.Call(step.Op.ToString(), operands => Alone(step.Op, operands), Array.ConvertAll(step.Arguments, i => registers[i]))
        : Inline(step, registers);

    private static bool IsLong(Op op) =>
        op is Op.Exp or Op.Log or Op.Log1p or Op.LogAddExp || (NeedsDoubles(op) && op != Op.Call);

    private static Lanes Alone(Op op, Lanes[] operands)
    {
        var tape = new Tape(Expr.Apply(op, [.. operands.Select((_, position) => Expr.Variable(position))]));
        return new VectorOperations(operands[0].Code, tape).Inline(tape.Instructions[^1], operands);
    }

    private Lanes Inline(Tape.Instruction step, Lanes[] registers)
    {
        var (a, b, c) = (registers[step.First], registers[step.Second], registers[step.Third]);
        return step.Op switch
        {
            Op.Constant => code.Constant(step.Value),
            Op.Add => Fuse(step.First, b, registers) ?? Fuse(step.Second, a, registers) ?? (a + b),
            Op.Subtract => a - b,
            Op.Multiply => a * b,
            Op.Divide => a / b,
            Op.Negate => -a,
            Op.Square => a * a,
            Op.Sqrt => a.Sqrt(),
            Op.Abs => a.Abs(),
            Op.Min => a.Min(b),
            Op.Max => a.Max(b),
            Op.Floor => a.Floor(),
            Op.Exp => VectorMath.Exp(a),
            Op.Log => VectorMath.Log(a),
            Op.FiniteLog => a.IsEqualTo(0).Choose(Arithmetic.LogOfZero, VectorMath.Log(a.IsEqualTo(0).Choose(1, a))),
            Op.Log1p => VectorMath.Log1p(a),
            Op.Power => VectorMath.Power(a, b),
            Op.LogGamma => VectorMath.LogGamma(a),
            Op.LogFactorial => VectorMath.LogFactorial(a),
            Op.LogAddExp => VectorMath.LogAddExp(a, b),
            Op.Digamma => Polygamma.Digamma(a),
            Op.Trigamma => Polygamma.Trigamma(a),
            Op.LogPhi => VectorNormal.LogCdf(a),
            Op.LogNormalMass => VectorNormal.LogMass(a, b),
            Op.Probit => VectorNormal.Quantile(a),
            Op.ZeroIfNaN => a.IsEqualTo(a) & a,
            Op.Less => a.IsBelow(b) & code.Constant(1),
            Op.LessOrEqual => a.IsAtMost(b) & code.Constant(1),
            Op.Equal => a.IsEqualTo(b) & code.Constant(1),
            Op.Select or Op.Refined => a.IsEqualTo(0).Choose(c, b),
            Op.Require => code.Constant(0).IsAtMost(a).Choose(0, code.Constant(double.NegativeInfinity)),
            Op.Possible => a.Abs().IsBelow(Arithmetic.AbsurdLogDensity).Choose(a, code.Constant(double.NegativeInfinity)),
            _ when step.Function!.IsRare => CallIfAny(step, registers),
            _ => Call(step, registers),
        };
    }

    /// <summary>
    /// A product plus an addend as one instruction. Only in single precision: a fused result differs in its last place,
    /// and an exact density must see the same number in <c>floor(a * b + c)</c> as the scalar twin does.
    /// </summary>
    private Lanes? Fuse(int product, Lanes addend, Lanes[] registers) =>
        code.Type.IsSingle && tape.Instructions[product] is { Op: Op.Multiply } step
            ? registers[step.First].MultiplyAdd(registers[step.Second], addend)
            : null;

    private Lanes CallIfAny(Tape.Instruction step, Lanes[] registers)
    {
        var result = code.Constant(0).Copy();
        code.IfAny(registers[step.First].IsEqualTo(0).Not(), () => result.Set(Call(step, registers)));
        return result;
    }

    private Lanes Call(Tape.Instruction step, Lanes[] registers)
    {
        for (int i = 0; i < step.Arguments.Length; i++)
        {
            (spill! + (i * code.Type.Bytes)).Store(registers[step.Arguments[i]]);
        }

        // A weak handle is enough: the routine's tape keeps the function alive for as long as the routine can be called.
        code.Word(GCHandle.ToIntPtr(GCHandle.Alloc(step.Function, GCHandleType.Weak))).Push();
        spill!.Push();
        code.IL.Emit(OpCodes.Ldc_I4, step.Arguments.Length);
        code.IL.Emit(OpCodes.Ldc_I4, code.Type.LaneCount);
        code.IL.Emit(OpCodes.Call, typeof(VectorOperations).GetMethod(nameof(MapLanes))!);
        return spill.Load();
    }
}
