using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace PointMass.Symbolic;

/// <summary>Takes the first of a tape's variables and the first of its registers.</summary>
internal delegate void CompiledTape(in double variables, ref double registers);

/// <summary>
/// Compiles a <see cref="Tape"/> to scalar code. That makes the same operations in the same order, and so gives the same bits.
/// A result with one reader is passed straight to it, and only the others are written to their registers.
/// </summary>
internal sealed class TapeCompiler
{
    // The runtime compiles deeper expressions slowly.
    private const int DeepestExpression = 12;

    private readonly Tape tape;
    private readonly ILGenerator code;
    private readonly bool[] isWritten;

    private TapeCompiler(Tape tape, ILGenerator code)
    {
        (this.tape, this.code, isWritten) = (tape, code, new bool[tape.Length]);
        var (readers, depths) = (new int[tape.Length], new int[tape.Length]);
        Array.ForEach(tape.Outputs, output => isWritten[output] = true);
        foreach (var (register, step) in tape.Instructions.Index())
        {
            foreach (int argument in step.Arguments)
            {
                bool isLeaf = tape.Instructions[argument].Arguments is [];
                isWritten[argument] |= (++readers[argument] > 1 && !isLeaf) || step.Op == Op.Call;
                depths[register] = Math.Max(depths[register], isWritten[argument] ? 1 : depths[argument] + 1);
            }

            isWritten[register] |= depths[register] >= DeepestExpression;
        }
    }

    public static CompiledTape Compile(Tape tape)
    {
        var number = typeof(double).MakeByRefType();
        var method = new DynamicMethod("tape", typeof(void), [typeof(Tape), number, number], typeof(Tape).Module, true);
        new TapeCompiler(tape, method.GetILGenerator()).Emit();
        return method.CreateDelegate<CompiledTape>(tape);
    }

    private void Emit()
    {
        for (int register = 0; register < isWritten.Length; register++)
        {
            if (isWritten[register])
            {
                PushAddress(OpCodes.Ldarg_2, register);
                Compute(register);
                code.Emit(OpCodes.Stind_R8);
            }
        }

        code.Emit(OpCodes.Ret);
    }

    private void Compute(int register)
    {
        var step = tape.Instructions[register];
        switch (step.Op)
        {
            case Op.Constant:
                code.Emit(OpCodes.Ldc_R8, step.Value);
                break;
            case Op.Variable:
                PushAddress(OpCodes.Ldarg_1, (int)step.Value);
                code.Emit(OpCodes.Ldind_R8);
                break;
            case Op.Call:
                code.Emit(OpCodes.Ldarg_0);
                code.Emit(OpCodes.Ldc_I4, register);
                code.Emit(OpCodes.Ldarg_2);
                code.Emit(OpCodes.Call, typeof(Tape).GetMethod(nameof(Tape.CallAt))!);
                break;
            default:
                Array.ForEach(step.Arguments, Push);
                Apply(step.Op, step.Arguments.Length);
                break;
        }
    }

    private void Apply(Op op, int operands)
    {
        OpCode? plain = op switch
        {
            Op.Add => OpCodes.Add,
            Op.Subtract => OpCodes.Sub,
            Op.Multiply => OpCodes.Mul,
            Op.Divide => OpCodes.Div,
            Op.Negate => OpCodes.Neg,
            _ => null,
        };
        if (plain is { } instruction)
        {
            code.Emit(instruction);
            return;
        }

        for (int missing = operands; missing < 3; missing++)
        {
            code.Emit(OpCodes.Ldc_R8, 0.0);
        }

        code.Emit(OpCodes.Ldc_I4, (int)op);
        code.Emit(OpCodes.Call, ((Delegate)Operate).Method);
    }

    /// <summary>The operation is a constant, so the runtime inlines only its case.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Operate(double a, double b, double c, Op op) => Arithmetic.Apply(op, a, b, c);

    private void Push(int register)
    {
        if (isWritten[register])
        {
            PushAddress(OpCodes.Ldarg_2, register);
            code.Emit(OpCodes.Ldind_R8);
        }
        else
        {
            Compute(register);
        }
    }

    private void PushAddress(OpCode array, int index)
    {
        code.Emit(array);
        code.Emit(OpCodes.Ldc_I4, index * sizeof(double));
        code.Emit(OpCodes.Add);
    }
}
