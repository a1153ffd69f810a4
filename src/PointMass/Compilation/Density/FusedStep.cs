using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// Fused operations of one family, one in each vector lane. Once a gradient has been asked for, the routine also gives their
/// slopes by what they read, which are kept for the way back. Not thread-safe.
/// </summary>
internal sealed class FusedStep : OperationStep
{
    private const int BlockLength = BatchCode.BlockLength;

    private readonly FusedCode code;
    private readonly int[] instances, targets;
    private readonly Places? sums;
    private readonly AlignedBuffer<double> block;
    private FamilyRoutine routine;
    private Places[] operands = [];
    private AlignedBuffer<double>[] slopes = [];
    private AlignedBuffer<double>? products;

    private FusedStep(FusedCode code, int[] instances, int[] targets, bool adds)
    {
        (this.code, this.instances, this.targets, sums) = (code, instances, targets, adds ? new Places(targets) : null);
        block = new(Math.Min(BlockLength, instances.Length));
        routine = Bind(code.Value);
        Work = 80 + (instances.Length * (routine.Cost + routine.GatherCost + 1));
    }

    public override double Work { get; }

    /// <summary>One step for each family among some operations that do not read each other.</summary>
    /// <param name="operations">The operations.</param>
    /// <param name="targets">The slot to which each one's value goes.</param>
    /// <param name="adds">Whether it is added there. The adjoints of those slots are then left as they are.</param>
    /// <param name="routines">Where to get the routines.</param>
    public static FusedStep[] Of(FusedValue[] operations, int[] targets, bool adds, RoutineCache routines) =>
        operations.Length == 0 ? [] :
        [
            .. Enumerable.Range(0, operations.Length).GroupBy(i => operations[i].Family).Select(alike => new FusedStep(
                routines.FusedCodeOf(alike.Key), [.. alike.Select(i => operations[i].Instance)],
                [.. alike.Select(i => targets[i])], adds)),
        ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(double[] values)
    {
        routine.Prepare(values);
        for (int first = 0; first < targets.Length; first += BlockLength)
        {
            var results = Evaluate(values, first);
            if (sums is null)
            {
                Spans.Scatter(results, targets.AsSpan(first, results.Length), values);
            }
            else
            {
                sums.Add(results, first, values);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Reverse(double[] values, double[] adjoints)
    {
        products ??= StartKeepingSlopes(values);
        for (int first = 0; first < targets.Length; first += BlockLength)
        {
            var own = block.Span[..Math.Min(BlockLength, targets.Length - first)];
            sums?.Gather(adjoints, first, own);
            for (int i = 0; sums is null && i < own.Length; i++)
            {
                ref double adjoint = ref adjoints[targets[first + i]];
                (own[i], adjoint) = (adjoint, 0);
            }

            for (int k = 0; k < slopes.Length; k++)
            {
                Multiply(block.AddressOf(0), slopes[k].AddressOf(first), products.AddressOf(0), own.Length);
                operands[k].Add(products.Span[..own.Length], first, adjoints);
            }
        }
    }

    /// <summary>An adjoint of zero passes nothing on, even by an infinite slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Multiply(nint adjoints, nint slopes, nint products, int count)
    {
        for (int i = 0; i < count; i += 4)
        {
            var adjoint = Vector256.Load((double*)adjoints + i);
            Vector256.AndNot(adjoint * Vector256.Load((double*)slopes + i), Vector256.Equals(adjoint, Vector256<double>.Zero))
                .Store((double*)products + i);
        }
    }

    private FamilyRoutine Bind(BatchCode chosen)
    {
        var bound = new FamilyRoutine(chosen.Compiled, instances);
        bound.Arguments[RoutineSpec.StepCount] = 1;
        bound.SetOutput(0, block.AddressOf(0));
        return bound;
    }

    private AlignedBuffer<double> StartKeepingSlopes(double[] values)
    {
        var leaves = code.Value.Family.Leaves;
        operands = Array.ConvertAll(code.SlopedLeaves, leaf => new Places(Array.ConvertAll(instances, leaves[leaf].SlotAt)));
        slopes = Array.ConvertAll(operands, _ => new AlignedBuffer<double>(instances.Length));
        routine = Bind(code.WithSlopes.Value);
        routine.Prepare(values);
        for (int first = 0; first < targets.Length; first += BlockLength)
        {
            Evaluate(values, first);
        }

        return new(block.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Evaluate(double[] values, int first)
    {
        int count = Math.Min(BlockLength, targets.Length - first);
        for (int k = 0; k < slopes.Length; k++)
        {
            routine.SetOutput(1 + k, slopes[k].AddressOf(first));
        }

        routine.Arguments[RoutineSpec.LaneCount] = count;
        routine.Run(values, first, count);
        return block.Span[..count];
    }
}
