using System.Runtime.CompilerServices;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// An operation such as exp or log-gamma within an <see cref="OperationProgram"/>. Operands are gathered into columns for the
/// operation's vector routine, and its derivatives are those of <see cref="Derivative"/>. Not thread-safe.
/// </summary>
internal sealed class ElementaryOperation
{
    // With fewer operations in a step, as in a recursion, the scalar function is quicker.
    private const int FewestForVectors = 4, ColumnLength = 64;

    private readonly Op op;
    private readonly Expr template;
    private readonly RoutineCache cache;
    private readonly AlignedBuffer<double>[] operands, results;
    private Columns? value, derivatives;

    /// <param name="graph">The operations.</param>
    /// <param name="example">A slot that has this operation.</param>
    /// <param name="cache">Where to get the routines.</param>
    public ElementaryOperation(OperationGraph graph, int example, RoutineCache cache)
    {
        (op, this.cache) = (graph[example].Op, cache);
        int arity = graph.OperandsOf(example, stackalloc int[3]).Length;
        template = Expr.Apply(op, [.. Enumerable.Range(0, arity).Select(Expr.Variable)]);
        operands = Array.ConvertAll(template.Arguments, _ => new AlignedBuffer<double>(ColumnLength));
        results = Array.ConvertAll(operands, _ => new AlignedBuffer<double>(ColumnLength));
    }

    public OperationStep On(ReadOnlyMemory<Instruction> instructions) => new Step(this, instructions);

    private static int OperandOf(in Instruction instruction, int position) =>
        position == 0 ? instruction.First : position == 1 ? instruction.Second : instruction.Third;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(ReadOnlySpan<Instruction> instructions, double[] values)
    {
        while (instructions.Length >= FewestForVectors)
        {
            var column = Evaluate(value ??= Bind([template]), ref instructions, values);
            var computed = results[0].Span;
            for (int i = 0; i < column.Length; i++)
            {
                values[column[i].Result] = computed[i];
            }
        }

        foreach (var (result, first, second, third) in instructions)
        {
            values[result] = Arithmetic.Apply(op, values[first], values[Math.Max(0, second)], values[Math.Max(0, third)]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reverse(ReadOnlySpan<Instruction> instructions, double[] values, double[] adjoints)
    {
        // These two are the commonest by far, and their derivatives are at hand.
        if (op is Op.Exp or Op.Log)
        {
            foreach (var (result, first, _, _) in instructions)
            {
                (double adjoint, adjoints[result]) = (adjoints[result], 0);
                adjoints[first] += adjoint == 0 ? 0 : op == Op.Exp ? adjoint * values[result] : adjoint / values[first];
            }

            return;
        }

        while (!instructions.IsEmpty)
        {
            var column = Evaluate(derivatives ??= BindDerivatives(), ref instructions, values);
            for (int i = 0; i < column.Length; i++)
            {
                (double adjoint, adjoints[column[i].Result]) = (adjoints[column[i].Result], 0);
                for (int position = 0; position < operands.Length && adjoint != 0; position++)
                {
                    adjoints[OperandOf(column[i], position)] += adjoint * results[position][i];
                }
            }
        }
    }

    /// <summary>Takes one column off the instructions, runs a routine on its operands, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<Instruction> Evaluate(Columns bound, ref ReadOnlySpan<Instruction> instructions, double[] values)
    {
        var column = instructions[..Math.Min(ColumnLength, instructions.Length)];
        instructions = instructions[column.Length..];
        for (int position = 0; position < operands.Length; position++)
        {
            var gathered = operands[position].Span;
            for (int i = 0; i < column.Length; i++)
            {
                gathered[i] = values[OperandOf(column[i], position)];
            }
        }

        bound.Arguments[RoutineSpec.LaneCount] = column.Length;
        bound.Routine.Run(bound.Arguments);
        return column;
    }

    private Columns BindDerivatives()
    {
        var gradient = Derivative.Gradient(template);
        return Bind([.. operands.Select((_, position) => gradient.GetValueOrDefault(position) ?? 0)]);
    }

    private Columns Bind(Expr[] outputs)
    {
        var spec =
            new RoutineSpec(new Tape(outputs), Array.ConvertAll(operands, _ => Input.Lane), Output.Doubles, Precision.Double);
        var arguments = new AlignedBuffer<nint>(spec.ArgumentCount) { [RoutineSpec.StepCount] = 1 };
        foreach (var (i, buffer) in operands.Concat(results.Take(outputs.Length)).Index())
        {
            arguments[RoutineSpec.FirstAddress + i] = buffer.AddressOf(0);
        }

        return new Columns(cache.Get(spec), arguments);
    }

    private sealed record Columns(VectorRoutine Routine, AlignedBuffer<nint> Arguments);

    private sealed class Step(ElementaryOperation operation, ReadOnlyMemory<Instruction> instructions) : OperationStep
    {
        public override double Work =>
            instructions.Length < FewestForVectors ? 40 * instructions.Length : 100 + (8 * instructions.Length);

        public override void Run(double[] values) => operation.Run(instructions.Span, values);

        public override void Reverse(double[] values, double[] adjoints) =>
            operation.Reverse(instructions.Span, values, adjoints);
    }
}
