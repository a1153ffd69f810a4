using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// Runs some operations of an <see cref="OperationGraph"/> forwards for their values, and backwards for the gradient. Like
/// operations that do not depend on each other run as one step, so that an exp or a log takes a lane of a vector. Nothing is
/// compiled for the model itself, so a program of any length costs only its list. Not thread-safe.
/// </summary>
internal sealed unsafe class OperationProgram
{
    private readonly Instruction[] instructions;
    private readonly Step[] steps;
    private readonly int slotCount;

    /// <param name="graph">The operations.</param>
    /// <param name="slots">Which of them to run, in rising order.</param>
    /// <param name="routines">Where to get the vector routines.</param>
    public OperationProgram(OperationGraph graph, int[] slots, RoutineCache routines)
    {
        var (keys, sorted) = (StepKeys(graph, slots), (int[])slots.Clone());
        Array.Sort(keys, sorted);
        instructions =
            Array.ConvertAll(sorted, slot => new Instruction(slot, graph[slot].First, graph[slot].Second, graph[slot].Third));
        slotCount = slots.Length == 0 ? 0 : graph.SlotCount;
        var (list, general) = (new List<Step>(), new Dictionary<Op, ElementaryOperation>());
        for (int first = 0, count; first < sorted.Length; first += count)
        {
            var op = graph[sorted[first]].Op;
            for (count = 1; first + count < keys.Length && keys[first + count] >> 32 == keys[first] >> 32;)
            {
                count++;
            }

            IEnumerable<OperationStep?> made = op switch
            {
                Op.Variable => [new BulkSteps(graph, sorted[first..(first + count)], routines)],
                Op.Call => StepsOfCalls(graph, sorted[first..(first + count)]),
                Op.Fused => FusedSteps(graph, sorted[first..(first + count)], routines),
                Op.Result => [],
                _ when IsPlain(op) => [null],
                _ => [(general.GetValueOrDefault(op) ?? (general[op] = new(graph, sorted[first], routines)))
                    .On(instructions.AsMemory(first, count))],
            };
            foreach (var own in made)
            {
                list.Add(new Step(op, first, count, own));
                Work += 6 + (own?.Work ?? (count * (op is Op.Divide or Op.Sqrt ? 6 : 3)));
            }
        }

        steps = [.. list];
    }

    /// <summary>Rough processor cycles for <see cref="Run"/>.</summary>
    public double Work { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, slotCount);
        fixed (double* v = values)
        fixed (Instruction* all = instructions)
        {
            foreach (ref readonly var step in steps.AsSpan())
            {
                if (step.Own is { } own)
                {
                    own.Run(values);
                }
                else
                {
                    Forward(step.Op, all + step.First, all + step.First + step.Count, v);
                }
            }
        }
    }

    /// <summary>
    /// After <see cref="Run"/>: passes each operation's adjoint on to the slots that it read, and sets its own back to zero.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reverse(double[] values, double[] adjoints)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(values.Length, adjoints.Length), slotCount);
        fixed (double* v = values, a = adjoints)
        fixed (Instruction* all = instructions)
        {
            for (int i = steps.Length - 1; i >= 0; i--)
            {
                ref readonly var step = ref steps[i];
                if (step.Own is { } own)
                {
                    own.Reverse(values, adjoints);
                }
                else
                {
                    Backward(step.Op, all + step.First, all + step.First + step.Count, v, a);
                }
            }
        }
    }

    private static IEnumerable<OperationStep?> StepsOfCalls(OperationGraph graph, int[] slots) =>
        from slot in slots
        let function = graph.FunctionAt(slot)!
        group slot by function.Matrix is not null ? slot : function == ScalarFunction.Dot ? -1 : -2 into alike
        select alike.Key >= 0 ? new MatrixStep(graph, alike.Key)
            : alike.Key == -1 ? new DotSteps(graph, [.. alike])
            : (OperationStep)new CallSteps(graph, [.. alike]);

    private static OperationStep[] FusedSteps(OperationGraph graph, int[] slots, RoutineCache routines)
    {
        int[] sums = Array.FindAll(slots, slot => graph.FusedAt(slot) is FusedSum), others = [.. slots.Except(sums)];
        var steps =
            FusedStep.Of(Array.ConvertAll(others, slot => (FusedValue)graph.FusedAt(slot)!), others, adds: false, routines);
        return sums.Length == 0 ? [.. steps] : [.. steps, new SumSteps(graph, sums, routines)];
    }

    private static bool IsPlain(Op op) =>
        op is Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Negate or Op.Square or Op.Sqrt
        or Op.Select or Op.Min or Op.Max or Op.Less or Op.LessOrEqual or Op.Equal or Op.Floor or Op.Require;

    /// <summary>Keys that sort the operations by their depth, then by their kind, and then as they were.</summary>
    private static long[] StepKeys(OperationGraph graph, int[] slots)
    {
        // Where the slots lie close together, depths are kept by slot, which saves searching for each operand.
        bool isDense = slots.Length > 0 && slots[^1] - slots[0] < 32L * slots.Length;
        int PlaceOf(int slot) => slot < slots[0] ? -1 : isDense ? slot - slots[0] : Array.BinarySearch(slots, slot);
        var (depths, keys) = (new int[isDense ? slots[^1] - slots[0] + 1 : slots.Length], new long[slots.Length]);
        Span<int> room = stackalloc int[3];
        for (int i = 0; i < slots.Length; i++)
        {
            int depth = 0;
            foreach (int operand in graph.OperandsOf(slots[i], room))
            {
                depth = PlaceOf(operand) is >= 0 and int at ? Math.Max(depth, depths[at]) : depth;
            }

            depths[isDense ? slots[i] - slots[0] : i] = depth + 1;
            keys[i] = ((((long)depth << 6) | (long)graph[slots[i]].Op) << 32) | (uint)i;
        }

        return keys;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Forward(Op op, Instruction* at, Instruction* end, double* v)
    {
        switch (op)
        {
            case Op.Add:
                for (; at < end; at++)
                {
                    v[at->Result] = v[at->First] + v[at->Second];
                }

                break;
            case Op.Subtract:
                for (; at < end; at++)
                {
                    v[at->Result] = v[at->First] - v[at->Second];
                }

                break;
            case Op.Multiply:
                for (; at < end; at++)
                {
                    v[at->Result] = v[at->First] * v[at->Second];
                }

                break;
            case Op.Divide:
                for (; at < end; at++)
                {
                    v[at->Result] = v[at->First] / v[at->Second];
                }

                break;
            default:
                ForwardOthers(op, at, end, v);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ForwardOthers(Op op, Instruction* at, Instruction* end, double* v)
    {
        for (; at < end; at++)
        {
            v[at->Result] = Arithmetic.Apply(op, v[at->First], v[Math.Max(0, at->Second)], v[Math.Max(0, at->Third)]);
        }
    }

    /// <summary>An adjoint of zero passes nothing on, even from a branch that was not taken and whose value is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Backward(Op op, Instruction* at, Instruction* end, double* v, double* a)
    {
        switch (op)
        {
            case Op.Add or Op.Subtract:
                for (double sign = op == Op.Add ? 1 : -1; at < end; at++)
                {
                    double adjoint = a[at->Result];
                    a[at->Result] = 0;
                    a[at->First] += adjoint;
                    a[at->Second] += sign * adjoint;
                }

                break;
            case Op.Multiply:
                for (; at < end; at++)
                {
                    if (a[at->Result] is var adjoint and not 0)
                    {
                        a[at->Result] = 0;
                        a[at->First] += adjoint * v[at->Second];
                        a[at->Second] += adjoint * v[at->First];
                    }
                }

                break;
            default:
                BackwardOthers(op, at, end, v, a);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BackwardOthers(Op op, Instruction* at, Instruction* end, double* v, double* a)
    {
        for (; at < end; at++)
        {
            double adjoint = a[at->Result], result = v[at->Result];
            a[at->Result] = 0;
            switch (op)
            {
                case var _ when adjoint == 0:
                    break;
                case Op.Divide:
                    adjoint /= v[at->Second];
                    a[at->First] += adjoint;
                    a[at->Second] -= adjoint * result;
                    break;
                case Op.Negate:
                    a[at->First] -= adjoint;
                    break;
                case Op.Square:
                    a[at->First] += 2 * adjoint * v[at->First];
                    break;
                case Op.Sqrt when result > 0:
                    a[at->First] += 0.5 * adjoint / result;
                    break;
                case Op.Select:
                    a[v[at->First] != 0 ? at->Second : at->Third] += adjoint;
                    break;
                case Op.Min or Op.Max:
                    a[v[at->First] == result ? at->First : at->Second] += adjoint;
                    break;
            }
        }
    }

    private readonly record struct Step(Op Op, int First, int Count, OperationStep? Own);
}
