using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PointMass.Symbolic;

/// <summary>
/// Expressions flattened to a list of instructions, with equal parts computed once. Two tapes are equal when they
/// compute the same thing in the same way. It is interpreted until that has cost as much as compiling it would. Thread-safe.
/// </summary>
internal sealed class Tape : IEquatable<Tape>
{
    // Compiling a tape takes as long as interpreting it this often, and this many instructions more.
    private const int RunsWorthCompiling = 10_000, InstructionsWorthCompiling = 200_000;

    private readonly Instruction[] instructions;
    private readonly Step[] steps;
    private readonly int variableCount;
    private CompiledTape? compiled;
    private int runsLeft;

    public Tape(params IReadOnlyList<Expr> outputs)
    {
        var list = new List<Instruction>();
        var byPart = new Dictionary<Expr, int>();
        var byContent = new Dictionary<Instruction, int>();
        Outputs = new int[outputs.Count];
        for (int i = 0; i < outputs.Count; i++)
        {
            Outputs[i] = Add(outputs[i]);
        }

        (instructions, steps) = ([.. list], new Step[list.Count]);
        for (int i = 0; i < steps.Length; i++)
        {
            var own = instructions[i];
            steps[i] = new Step(own.Op, own.Op == Op.Variable ? (int)own.Value : own.First, own.Second, own.Value);
            variableCount = own.Op == Op.Variable ? Math.Max(variableCount, (int)own.Value + 1) : variableCount;
        }

        runsLeft = RunsWorthCompiling + (InstructionsWorthCompiling / (1 + steps.Length));

        int Add(Expr expr)
        {
            if (!byPart.TryGetValue(expr, out int register))
            {
                var instruction = new Instruction(expr.Op, Array.ConvertAll(expr.Arguments, Add), expr.Value, expr.Function);
                if (!byContent.TryGetValue(instruction, out register))
                {
                    byContent[instruction] = register = list.Count;
                    list.Add(instruction);
                }

                byPart[expr] = register;
            }

            return register;
        }
    }

    /// <summary>Each instruction writes the register of its own position, and reads only earlier ones.</summary>
    public IReadOnlyList<Instruction> Instructions => instructions;

    public int[] Outputs { get; }

    public int Length => instructions.Length;

    /// <summary>The same expressions, in which equal parts are one object.</summary>
    public static Expr Share(Expr expr)
    {
        var tape = new Tape(expr);
        var parts = new Expr[tape.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            var step = tape.instructions[i];
            var arguments = Array.ConvertAll(step.Arguments, register => parts[register]);
            parts[i] = step.Op switch
            {
                Op.Constant => step.Value,
                Op.Variable => Expr.Variable((int)step.Value),
                Op.Call => Expr.Call(step.Function!, arguments),
                _ => Expr.Apply(step.Op, arguments),
            };
        }

        return parts[tape.Outputs[0]];
    }

    /// <summary>Fills the registers of the <see cref="Outputs"/>, and returns the first. The others are scratch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Run(ReadOnlySpan<double> variables, Span<double> registers)
    {
        if (compiled is { } code)
        {
            code(in MemoryMarshal.GetReference(variables[..variableCount]), ref MemoryMarshal.GetReference(registers[..Length]));
        }
        else
        {
            Interpret(variables, registers[..Length]);
        }

        return Outputs.Length == 0 ? 0 : registers[Outputs[0]];
    }

    /// <summary>For compiled code: the value of a call whose arguments are in their registers.</summary>
    public double CallAt(int register, ref double registers) =>
        Call(instructions[register], MemoryMarshal.CreateSpan(ref registers, Length));

    public bool Equals(Tape? other) =>
        other is not null && instructions.SequenceEqual(other.instructions) && Outputs.AsSpan().SequenceEqual(other.Outputs);

    public override bool Equals(object? obj) => Equals(obj as Tape);

    public override int GetHashCode() => instructions.Aggregate(0, (hash, step) => (hash * 31) + step.GetHashCode());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Interpret(ReadOnlySpan<double> variables, Span<double> registers)
    {
        for (int i = 0; i < registers.Length; i++)
        {
            ref readonly var step = ref steps[i];
            registers[i] = step.Op switch
            {
                Op.Constant => step.Value,
                Op.Variable => variables[step.First],
                Op.Add => registers[step.First] + registers[step.Second],
                Op.Subtract => registers[step.First] - registers[step.Second],
                Op.Multiply => registers[step.First] * registers[step.Second],
                Op.Divide => registers[step.First] / registers[step.Second],
                _ => Other(instructions[i], registers),
            };
        }

        // Threads may miscount, or both compile it, and no harm comes of either.
        if (--runsLeft == 0)
        {
            compiled = TapeCompiler.Compile(this);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Other(Instruction step, ReadOnlySpan<double> registers) => step.Op == Op.Call
        ? Call(step, registers)
        : Arithmetic.Apply(step.Op, registers[step.First], registers[step.Second], registers[step.Third]);

    private static double Call(Instruction step, ReadOnlySpan<double> registers)
    {
        Span<double> arguments = stackalloc double[step.Arguments.Length];
        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] = registers[step.Arguments[i]];
        }

        return step.Function!.Invoke(arguments);
    }

    /// <summary>What the commonest instructions need, packed for <see cref="Interpret"/>.</summary>
    private readonly record struct Step(Op Op, int First, int Second, double Value);

    /// <summary>An operation on earlier registers; <paramref name="Value"/> is a constant or a variable's number.</summary>
    internal sealed record Instruction(Op Op, int[] Arguments, double Value, ScalarFunction? Function)
    {
        public int First { get; } = Arguments.Length > 0 ? Arguments[0] : 0;

        public int Second { get; } = Arguments.Length > 1 ? Arguments[1] : 0;

        public int Third { get; } = Arguments.Length > 2 ? Arguments[2] : 0;

        public bool Equals(Instruction? other) =>
            other is not null && Op == other.Op && Value.Equals(other.Value) && Function == other.Function
            && Arguments.AsSpan().SequenceEqual(other.Arguments);

        public override int GetHashCode() => ((((((int)Op * 397) + First) * 397) + Second) * 397) + Third + Value.GetHashCode();
    }
}
